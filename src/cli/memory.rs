//! How much memory the system would let an evaluation have. Only Linux and Windows are asked.

use crate::limits::Limits;
use std::fs::read_to_string;
use std::path::Path;

/// Lowers the limit on memory to one that is reached before an allocation fails or the process is killed.
/// The Python package calls this too.
pub fn fit_to_system(limits: Limits) -> Limits {
    let mappable = [unused("Max address space", "VmSize:"), unused("Max data size", "VmData:")];
    let physical =
        [kilobytes("/proc/meminfo", "MemTotal:"), control_group(), crate::fast::available_memory()];
    // A table that doubles takes twice its size in addresses.
    let mappable = mappable.into_iter().flatten().map(|bytes| bytes / 3);
    let physical = physical.into_iter().flatten().map(|bytes| bytes / 3 * 2);
    mappable.chain(physical).fold(limits, Limits::cap_memory)
}

/// What is left of a limit that `ulimit` sets, given the labels of the limit and of its use.
fn unused(limit: &str, used: &str) -> Option<u64> {
    Some(number_after("/proc/self/limits", limit)?.saturating_sub(kilobytes("/proc/self/status", used)?))
}

/// The tightest limit of this process's group and those around it.
fn control_group() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").ok()?;
    let limit_in = |line: &str| {
        let (root, file, group) = match line.split_once(':')?.1.split_once(':')? {
            ("", group) => ("/sys/fs/cgroup", "memory.max", group),
            ("memory", group) => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group),
            _ => return None,
        };
        let folders = Path::new(group.trim_start_matches('/')).ancestors();
        folders.filter_map(|folder| number_after(Path::new(root).join(folder).join(file), "")).min()
    };
    groups.lines().filter_map(limit_in).min()
}

fn kilobytes(file: &str, label: &str) -> Option<u64> {
    number_after(file, label)?.checked_mul(1024)
}

fn number_after(file: impl AsRef<Path>, label: &str) -> Option<u64> {
    let text = read_to_string(file).ok()?;
    text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
}
