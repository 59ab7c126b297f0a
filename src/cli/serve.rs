//! `betamill serve`: the page and its one route, on loopback.

mod assets;
mod guard;
mod work;

use super::terminal::Terminal;
use crate::commands::{Exit, Settings};
use axum::routing::{get, post};
use axum::{Router, middleware};
use std::io::{self, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::process::{Command, Stdio};

/// A browser keeps saved work by port, so it helps to come back to the same one.
const USUAL_PORT: u16 = 1936;

#[derive(clap::Args)]
pub(super) struct Serve {
    /// Listen on this port of 127.0.0.1, or with 0 on any that is free [default: 1936, if it is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Only print the address, without opening it in a browser
    #[arg(long)]
    no_open: bool,
}

impl Serve {
    pub fn perform(&self, settings: &Settings, terminal: &mut Terminal) -> io::Result<Exit> {
        if *settings != Settings::default() {
            terminal.report(
                "note: the page has its own options and limits, so only --port and --no-open apply",
            )?;
        }
        let listen = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = match (listen(self.port.unwrap_or(USUAL_PORT)), self.port) {
            (Err(_), None) => {
                terminal.report(&format!(
                    "note: port {USUAL_PORT} is taken, so work saved there will not appear"
                ))?;
                listen(0)
            }
            (listener, _) => listener,
        };
        let listener = match listener {
            Ok(listener) => listener,
            Err(error) => {
                let port = self.port.unwrap_or_default();
                terminal
                    .report(&format!("error: cannot listen on port {port}: {error}; --port takes another"))?;
                return Ok(Exit::BadInput);
            }
        };
        let address = format!("http://{}/", listener.local_addr()?);
        writeln!(io::stdout(), "{address}")?;
        terminal.report("The workbench is at that address. Ctrl-C stops it.")?;
        if !self.no_open {
            open(address);
        }
        run(listener).map(|()| Exit::Done)
    }
}

fn run(listener: TcpListener) -> io::Result<()> {
    let routes = Router::new()
        .route("/api/v1", post(work::answer))
        .fallback(get(assets::find))
        .layer(middleware::from_fn(guard::protect));
    listener.set_nonblocking(true)?;
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).await })
}

/// The address has been printed, so nothing is lost if there is no browser.
fn open(address: String) {
    let program = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    std::thread::spawn(move || {
        Command::new(program)
            .arg(address)
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .status()
    });
}
