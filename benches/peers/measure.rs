//! Time and peak memory of whole processes.

use crate::{Line, Result};
use std::fmt;
use std::process::{Command, Stdio};
use std::time::Instant;
use wait4::Wait4;

const ROUNDS: usize = 5;

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    megabytes: u64,
}

impl fmt::Display for Cost {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.3} s, {} MB", self.seconds, self.megabytes)
    }
}

/// The commands take turns, so that a busy moment falls on all alike.
pub fn median_costs(lines: &[Line]) -> Result<Vec<Cost>> {
    let mut runs = vec![Vec::new(); lines.len()];
    for _ in 0..ROUNDS {
        for (line, costs) in lines.iter().zip(&mut runs) {
            costs.push(cost(line)?);
        }
    }
    runs.iter_mut().for_each(|costs| costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds)));
    Ok(runs.iter().map(|costs| costs[ROUNDS / 2]).collect())
}

fn cost(line: &Line) -> Result<Cost> {
    let start = Instant::now();
    let ended = Command::new(&line[0]).args(&line[1..]).stdout(Stdio::null()).spawn()?.wait4()?;
    if !ended.status.success() {
        return Err(format!("failed: {}", line.join(" ")).into());
    }
    Ok(Cost { seconds: start.elapsed().as_secs_f64(), megabytes: ended.rusage.maxrss >> 20 })
}

pub fn output(line: &Line) -> Result<String> {
    Ok(String::from_utf8(Command::new(&line[0]).args(&line[1..]).output()?.stdout)?)
}
