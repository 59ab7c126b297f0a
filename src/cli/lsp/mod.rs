//! `betamill lsp`: the language server, for sources, proof files and rule files.
//!
//! [`server`] keeps the open documents, and never reads or evaluates one. Each check and each request gets a
//! thread and a [`Snapshot`](analysis::Snapshot), and finds its answer from that alone.

mod actions;
mod analysis;
mod completion;
mod diagnostics;
mod document;
mod files;
mod hover;
mod server;
mod transport;
mod uri;

use super::commands::CheckFlags;
use crate::commands::check::Check;
use crate::commands::{Exit, Settings};
use crate::render::escape;
use lsp_server::Connection;
use lsp_types::{
    CodeActionKind, CodeActionOptions, CodeActionProviderCapability, CompletionOptions,
    ExecuteCommandOptions, OneOf, ServerCapabilities, TextDocumentSyncKind, TextDocumentSyncOptions,
};
use serde_json::{Value, json};
use server::Server;
use std::error::Error;
use std::io::{self, Write};

#[derive(clap::Args)]
pub(super) struct Lsp {
    /// Talk on standard input and output, as it always does; some editors pass this
    #[arg(long, hide = true)]
    stdio: bool,
    /// The server ends with its input, so it has no use for this; some editors pass it
    #[arg(long = "clientProcessId", value_name = "ID", hide = true)]
    client_process: Option<String>,
    #[command(flatten)]
    check: CheckFlags,
}

/// What holds for the server's whole life.
#[derive(Default)]
struct Config {
    settings: Settings,
    check: Check,
    /// Whether the editor shows Markdown in a hover.
    takes_markdown: bool,
}

impl Lsp {
    pub fn perform(self, settings: &Settings) -> io::Result<Exit> {
        serve(settings.clone(), self.check.into()).or_else(|error| {
            let why = escape::terminal(&format!("{:.300}", error.to_string()));
            writeln!(io::stderr(), "error: {why}; `betamill lsp` is for an editor to run")?;
            Ok(Exit::BadInput)
        })
    }
}

fn serve(settings: Settings, check: Check) -> Result<Exit, Box<dyn Error>> {
    let (connection, join_threads) = transport::stdio();
    let (id, client) = connection.initialize_start().map_err(|_| "no request to initialize came")?;
    let about = json!({ "name": "betamill", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(id, json!({ "capabilities": capabilities(), "serverInfo": about }))?;
    let formats = client.pointer("/capabilities/textDocument/hover/contentFormat").and_then(Value::as_array);
    let takes_markdown = formats.is_some_and(|formats| formats.contains(&json!("markdown")));
    let Connection { sender, receiver } = connection;
    let exit = Server::new(sender, Config { settings, check, takes_markdown }).run(&receiver);
    join_threads()?;
    Ok(exit)
}

fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    let kinds = vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE];
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions::default()),
        code_action_provider: Some(CodeActionProviderCapability::Options(CodeActionOptions {
            code_action_kinds: Some(kinds),
            ..Default::default()
        })),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: vec![actions::READ_AS.into()],
            ..Default::default()
        }),
        ..Default::default()
    }
}
