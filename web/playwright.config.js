// The tests need `cargo build` and `web/build` to have run. BETAMILL, SITE and CHROMIUM name other paths.

import { defineConfig } from '@playwright/test';
import { execSync } from 'node:child_process';

export default defineConfig({
  testDir: 'tests',
  forbidOnly: true,
  fullyParallel: true,
  workers: 2,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  reporter: 'list',
  use: {
    launchOptions: {
      executablePath: process.env.CHROMIUM ?? execSync('command -v chromium', { encoding: 'utf8' }).trim(),
      // Chromium cannot use its sandbox as root.
      chromiumSandbox: process.getuid?.() !== 0,
      args: ['--disable-gpu', '--disable-quic'],
    },
  },
  // A scenario runs one way. Those tagged @static ask the library in WebAssembly for each kind of answer, and those
  // tagged @both test how requests are carried.
  projects: [
    { name: 'static', use: { way: 'static' }, grep: /@static|@both/ },
    { name: 'serve', use: { way: 'serve' }, grepInvert: /@static/ },
  ],
});
