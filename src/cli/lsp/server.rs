//! The loop that takes the editor's messages. It only keeps texts and starts threads, so nothing blocks it.

#[cfg(test)]
mod tests;
mod work;

use super::actions::{self, READ_AS};
use super::analysis::Snapshot;
use super::document::{Document, Manner, Text};
use super::{Config, completion, files, hover, uri};
use crate::commands::Exit;
use crossbeam_channel::{Receiver, Sender, select};
use lsp_server::{ErrorCode, Message, Notification, Request, RequestId, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{
    CodeActionParams, DidChangeTextDocumentParams, DidChangeWatchedFilesParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, DidSaveTextDocumentParams, ExecuteCommandParams, MessageType,
    PublishDiagnosticsParams, ShowMessageParams, TextDocumentPositionParams,
};
use serde::{Deserialize, Serialize};
use serde_json::{Value, from_value};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Arc;
use work::{Staleness, Work};

pub(super) struct Server {
    editor: Sender<Message>,
    config: Arc<Config>,
    /// The open documents, by URI.
    documents: BTreeMap<String, Document>,
    work: Work,
    is_shut_down: bool,
}

impl Server {
    pub fn new(editor: Sender<Message>, config: Config) -> Server {
        Server {
            editor,
            config: config.into(),
            documents: BTreeMap::new(),
            work: Work::new(),
            is_shut_down: false,
        }
    }

    pub fn run(mut self, messages: &Receiver<Message>) -> Exit {
        let events = self.work.events();
        loop {
            select! {
                recv(events) -> event => event.into_iter().for_each(|event| self.take(event)),
                recv(messages) -> message => match message {
                    Ok(Message::Request(request)) => self.request(request),
                    Ok(Message::Notification(notice)) if notice.method != told::Exit::METHOD => self.notice(notice),
                    Ok(Message::Response(_)) => {}
                    Ok(Message::Notification(_)) | Err(_) => break,
                },
            }
        }
        self.work.cancel_all();
        if self.is_shut_down { Exit::Done } else { Exit::No }
    }

    fn request(&mut self, Request { id, method, params }: Request) {
        if self.is_shut_down {
            return self.refuse(id, ErrorCode::InvalidRequest, "the server has been shut down");
        }
        if let Err(error) = self.dispatch(id.clone(), &method, params) {
            self.refuse(id, ErrorCode::InvalidParams, &error.to_string());
        }
    }

    fn dispatch(&mut self, id: RequestId, method: &str, params: Value) -> serde_json::Result<()> {
        match method {
            asked::HoverRequest::METHOD => self.at_cursor(id, params, Staleness::Ends, hover::hover)?,
            asked::GotoDefinition::METHOD => {
                self.at_cursor(id, params, Staleness::Ends, Snapshot::definition)?
            }
            asked::Completion::METHOD => {
                self.at_cursor(id, params, Staleness::Harmless, completion::complete)?
            }
            asked::CodeActionRequest::METHOD => {
                let params: CodeActionParams = from_value(params)?;
                let uri = params.text_document.uri.as_str().to_string();
                self.answer(id, &uri, Staleness::Ends, move |snapshot| actions::actions(snapshot, &params));
            }
            asked::ExecuteCommand::METHOD => match from_value(params)? {
                ExecuteCommandParams { command, arguments, .. } if command == READ_AS => {
                    let (uri, manner): (String, Manner) = from_value(arguments.into())?;
                    self.change(&uri, |document| document.manner = manner);
                    self.send(Response::new_ok(id, ()));
                }
                _ => self.refuse(id, ErrorCode::InvalidParams, "there is no such command"),
            },
            asked::Shutdown::METHOD => {
                self.is_shut_down = true;
                self.cancel_requests(ErrorCode::RequestCanceled, |_, _| true);
                self.documents.clear();
                self.work.cancel_all();
                self.send(Response::new_ok(id, ()));
            }
            _ => self.refuse(id, ErrorCode::MethodNotFound, &format!("`{method}` is not offered")),
        }
        Ok(())
    }

    fn at_cursor<T: Serialize + 'static>(
        &mut self,
        id: RequestId,
        params: Value,
        staleness: Staleness,
        find: fn(&Snapshot, usize) -> T,
    ) -> serde_json::Result<()> {
        let TextDocumentPositionParams { text_document, position } = from_value(params)?;
        let work = move |snapshot: &Snapshot| find(snapshot, snapshot.text().offset(position));
        self.answer(id, text_document.uri.as_str(), staleness, work);
        Ok(())
    }

    fn notice(&mut self, Notification { method, params }: Notification) {
        if let Err(error) = self.heed(&method, params) {
            let message = format!("`{method}` was not understood: {error}");
            self.tell::<told::ShowMessage>(ShowMessageParams { typ: MessageType::ERROR, message });
        }
    }

    fn heed(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        #[derive(Deserialize)]
        struct Cancellation {
            id: RequestId,
        }
        match method {
            told::DidOpenTextDocument::METHOD => {
                let document = Document::new(from_value::<DidOpenTextDocumentParams>(params)?.text_document);
                let uri = document.uri.clone();
                self.documents.insert(uri.clone(), document);
                self.change(&uri, |_| {});
            }
            told::DidChangeTextDocument::METHOD => {
                let DidChangeTextDocumentParams { text_document, content_changes } = from_value(params)?;
                self.change(text_document.uri.as_str(), |document| {
                    document.version = text_document.version;
                    // The server asks for whole texts.
                    if let Some(change) = content_changes.last() {
                        document.text = Text::new(document.text.source.name.clone(), &change.text).into();
                    }
                });
            }
            told::DidSaveTextDocument::METHOD => {
                let uri = from_value::<DidSaveTextDocumentParams>(params)?.text_document.uri;
                // An editor need not tell of changes to files that are not open, so saving looks at them again.
                self.check(uri.as_str());
            }
            told::DidCloseTextDocument::METHOD => {
                let uri = from_value::<DidCloseTextDocumentParams>(params)?.text_document.uri;
                let closed = self.documents.remove(uri.as_str());
                self.outdate(uri.as_str(), closed.and_then(|document| document.file));
                self.tell::<told::PublishDiagnostics>(PublishDiagnosticsParams::new(uri, Vec::new(), None));
            }
            told::DidChangeWatchedFiles::METHOD => {
                let changes = from_value::<DidChangeWatchedFilesParams>(params)?.changes;
                for path in changes.iter().filter_map(|change| uri::to_path(&change.uri, cfg!(windows))) {
                    self.check_readers_of(&files::canonical(Path::new(&path)), None);
                }
            }
            told::Cancel::METHOD => {
                let Cancellation { id } = from_value(params)?;
                self.cancel_requests(ErrorCode::RequestCanceled, |other, _| *other == id);
            }
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, uri: &str, change: impl FnOnce(&mut Document)) {
        if let Some(document) = self.documents.get_mut(uri) {
            change(document);
            let file = document.file.clone();
            self.outdate(uri, file);
        }
    }

    /// Cancels the work on a document's old text, and checks it again with the documents that read its file.
    fn outdate(&mut self, uri: &str, file: Option<String>) {
        self.cancel_requests(ErrorCode::ContentModified, |_, request| request.ends_with_an_edit_of(uri));
        self.check(uri);
        file.inspect(|file| self.check_readers_of(file, Some(uri)));
    }

    fn refuse(&self, id: RequestId, code: ErrorCode, why: &str) {
        self.send(Response::new_err(id, code as i32, why.into()));
    }

    fn tell<N: told::Notification>(&self, params: N::Params) {
        self.send(Notification::new(N::METHOD.into(), params));
    }

    /// If the editor has gone, the end of its messages will end the loop.
    fn send(&self, message: impl Into<Message>) {
        let _ = self.editor.send(message.into());
    }
}
