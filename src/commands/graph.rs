//! `betamill graph`

use super::command::View;
use super::{CommandContext, Exit, Settings, usage};
use crate::limits::Budget;
use crate::render::graph::GraphReport;
use crate::render::terms::Printer;
use crate::render::{Format, report_formats};
use crate::stop::Stop;
use crate::strategy::Strategy;
use crate::strategy::graph::{self, LARGEST_EXPLORED};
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
        let (settings, most) = (cx.settings, self.most_nodes());
        if let Some(engine) = &settings.engine
            && let Some(machine) = engine.as_rule_machine()
        {
            if let Some(why) = engine.why_no_steps() {
                return cx.refuse(why);
            }
            if settings.eta || !self.paths.is_empty() {
                return cx.refuse(usage("a rule file's graph has only its own rules and its own path, so it takes neither η nor strategies"));
            }
            return cx.each_apart(statements, |cx, statement| {
                self.show(statement, cx, |budget| machine.graph(&statement.term, most, budget))
            });
        }
        match self.strategies(settings) {
            Ok(strategies) => cx.each_apart(statements, |cx, statement| {
                self.show(statement, cx, |budget| {
                    Ok(graph::Graph::explore(&statement.term, settings.eta, &strategies, most, budget)?)
                })
            }),
            Err(name) => {
                let why = usage(format!("`{name}` is no strategy or rule file, so it has no path"));
                cx.refuse(why.advise("", Remedy::command("engines"), " lists them"))
            }
        }
    }
}

impl Graph {
    fn most_nodes(&self) -> usize {
        self.max_nodes.map_or(DEFAULT_NODES, NonZeroUsize::get)
    }

    /// Those of `--with` and `--path`, or the first name that is no strategy's.
    fn strategies<'a>(&'a self, settings: &'a Settings) -> Result<Vec<Strategy>, &'a str> {
        let own = settings.engine.iter().map(|engine| engine.as_strategy().ok_or(engine.name()));
        let mut strategies = own.collect::<Result<Vec<_>, _>>()?;
        for name in &self.paths {
            let named = if name == "all" {
                Strategy::all().collect()
            } else {
                vec![Strategy::named(name).ok_or(&**name)?]
            };
            let new: Vec<Strategy> =
                named.into_iter().filter(|strategy| !strategies.contains(strategy)).collect();
            strategies.extend(new);
        }
        Ok(strategies)
    }

    fn show(
        &self,
        statement: &Statement,
        cx: &mut CommandContext,
        explore: impl FnOnce(&Budget) -> Result<graph::Graph, Stop>,
    ) -> io::Result<Exit> {
        let settings = cx.settings;
        cx.head("Reduction graph", settings.engine.as_ref(), statement)?;
        let budget = cx.budget();
        let most = self.most_nodes();
        let printer = Printer { style: cx.style(), budget: &budget, full: self.full };
        let graph = match explore(&budget) {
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
