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
  projects: [
    { name: 'serve', use: { way: 'serve' }, testIgnore: 'offline.spec.js' },
    { name: 'static', use: { way: 'static' }, testIgnore: 'offline.spec.js' },
    { name: 'files', testMatch: 'offline.spec.js' },
  ],
});
