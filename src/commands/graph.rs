//! `betamill graph`

use super::command::View;
use super::{CommandContext, Exit, usage};
use crate::engine::Evaluator;
use crate::render::graph::GraphReport;
use crate::render::terms::Printer;
use crate::render::{Format, report_formats};
use crate::strategy::Strategy;
use crate::strategy::graph::LARGEST_EXPLORED;
use crate::syntax::{Code, Diagnostic, Remedy, Statement};
use std::io;
use std::num::NonZeroUsize;

const DEFAULT_NODES: usize = 100;

#[derive(Clone, Default)]
pub(crate) struct Graph {
    pub paths: Vec<String>,
    pub max_nodes: Option<NonZeroUsize>,
    pub full: bool,
}

impl View for Graph {
    const FORMATS: &[Format] = report_formats!(Html, Dot, Svg);

    fn run(&self, statements: &[Statement], cx: &mut CommandContext) -> io::Result<Exit> {
        let (settings, engine) = (cx.settings, cx.settings.engine.as_ref());
        if let Some(why) = engine.and_then(Evaluator::why_no_graph) {
            return cx.refuse(why);
        }
        if engine.is_some_and(|engine| engine.abilities().has_states)
            && (settings.eta || !self.paths.is_empty())
        {
            return cx.refuse(usage("a rule file's graph has only its own rules and its own path, so it takes neither η nor strategies"));
        }
        match self.strategies() {
            Ok(paths) => cx.each_apart(statements, |cx, statement| self.show(statement, &paths, cx)),
            Err(name) => {
                let why = usage(format!("`{name}` is no strategy or rule file, so it has no path"));
                cx.refuse(why.advise("", Remedy::command("engines"), " lists them"))
            }
        }
    }
}

impl Graph {
    /// Those of `--path`, or the first name that is no strategy's.
    fn strategies(&self) -> Result<Vec<Strategy>, &str> {
        let mut strategies = Vec::new();
        for name in &self.paths {
            match &**name {
                "all" => strategies.extend(Strategy::all()),
                name => strategies.push(Strategy::named(name).ok_or(name)?),
            }
        }
        Ok(strategies)
    }

    fn show(&self, statement: &Statement, paths: &[Strategy], cx: &mut CommandContext) -> io::Result<Exit> {
        let (engine, eta) = (cx.settings.engine.as_ref(), cx.settings.eta);
        cx.head("Reduction graph", engine, statement)?;
        let (budget, most) = (cx.budget(), self.max_nodes.map_or(DEFAULT_NODES, NonZeroUsize::get));
        let printer = Printer { style: cx.style(), budget: &budget, full: self.full };
        let graph = match Evaluator::graph(engine, &statement.term, (eta, paths), most, &budget) {
            Ok(graph) => graph,
            Err(stop) => return cx.give_up(statement, stop, &budget),
        };
        let drawn = GraphReport::new(&graph, printer).and_then(|report| match printer.style.format {
            Format::Json => Ok((String::new(), report)),
            _ => Ok((report.render(printer)?, report)),
        });
        let (text, report) = match drawn {
            Ok(drawn) => drawn,
            Err(why) => return cx.give_up(statement, why.into(), &budget),
        };
        cx.out.write_all(text.as_bytes())?;
        let noun = graph.noun();
        let cut_at = |size: String| Diagnostic::note(Code::Limit, format!("the graph is cut at {size}"));
        let cut = graph.is_cut().then(|| match graph.nodes.len() < most {
            true => cut_at(format!("{noun}s of more than {LARGEST_EXPLORED} nodes")),
            false => {
                cut_at(format!("{most} {noun}s")).advise("", Remedy::switch("max-nodes"), " raises that")
            }
        });
        cx.conclude_report(statement, &report, cut, &budget)
    }
}
