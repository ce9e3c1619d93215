//! How much memory the process uses, and how much it may.

use std::path::Path;

fn read(path: &str) -> Option<String> {
    std::fs::read_to_string(path).ok()
}

/// The resident size of the process, or 0 if it is unknown. On Linux this reads
/// `/proc/self/status`, since summing all mappings of a large process takes too long for every
/// tick.
pub fn resident_bytes() -> u64 {
    let kilobytes = read("/proc/self/status").and_then(|text| {
        text.split_once("VmRSS:")?
            .1
            .split_whitespace()
            .next()?
            .parse::<u64>()
            .ok()
    });
    kilobytes
        .map(|kilobytes| kilobytes * 1024)
        .or_else(|| Some(memory_stats::memory_stats()?.physical_mem as u64))
        .unwrap_or(0)
}

/// The least memory limit of the process's control group and of those above it, in version 1 or 2
/// of Linux's cgroups.
fn group_limit(read: impl Fn(&str) -> Option<String>) -> Option<u64> {
    let mut files = Vec::new();
    for line in read("/proc/self/cgroup")?.lines() {
        // A line reads `id:controllers:group`. In version 2 the controllers are left empty.
        let (mount, file, group) = match line.splitn(3, ':').collect::<Vec<_>>()[..] {
            [_, "", group] => ("/sys/fs/cgroup", "memory.max", group),
            [_, controllers, group] if controllers.split(',').any(|name| name == "memory") => {
                ("/sys/fs/cgroup/memory", "memory.limit_in_bytes", group)
            }
            _ => continue,
        };
        files.extend(
            Path::new(group)
                .ancestors()
                .map(|folder| format!("{mount}{}/{file}", folder.display())),
        );
    }
    files
        .iter()
        .filter_map(|file| read(file)?.trim().parse().ok())
        .min()
}

/// What `ulimit -v` or `ulimit -d` allows.
#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data]
        .into_iter()
        .filter_map(|resource| getrlimit(resource).current)
        .min()
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}

/// The limit on the resident size: what was asked for, or else 80% of what the machine and the
/// control group have. It is at most half of a limit on the address space, since stacks and the
/// allocator's reserves take addresses without being resident.
pub fn limit(asked: Option<u64>) -> Option<u64> {
    // The file starts with `MemTotal:` and the size in kilobytes.
    let machine = || {
        read("/proc/meminfo")
            .and_then(|text| Some(text.split_whitespace().nth(1)?.parse::<u64>().ok()? * 1024))
    };
    let resident_limit = asked.or_else(|| {
        group_limit(read)
            .into_iter()
            .chain(machine())
            .min()
            .map(|bytes| bytes / 5 * 4)
    });
    resident_limit
        .into_iter()
        .chain(address_space().map(|bytes| bytes / 2))
        .min()
}

/// Under a limit on the address space, one large allocation can fail before the watch sees it
/// coming. Rust then says so and aborts, which this turns into the given exit status.
pub fn exit_on_failed_allocation(status: u8) {
    #[cfg(target_os = "linux")]
    if address_space().is_some() {
        let always = std::sync::Arc::new(true.into());
        let _ = signal_hook::flag::register_conditional_shutdown(
            signal_hook::consts::SIGABRT,
            status.into(),
            always,
        );
    }
    // On other systems the argument would be unused.
    let _ = status;
}

#[cfg(test)]
#[test]
fn the_limit_of_a_nested_group_is_found_in_both_versions() {
    let limit = |membership: &str, file: &str| {
        group_limit(|path| match path {
            "/proc/self/cgroup" => Some(membership.into()),
            _ if path == file => Some("4096\n".into()),
            _ => Some(
                if path.ends_with("max") {
                    "max"
                } else {
                    "9223372036854771712"
                }
                .into(),
            ),
        })
    };
    assert_eq!(
        limit("0::/jobs/7\n", "/sys/fs/cgroup/jobs/memory.max"),
        Some(4096)
    );
    assert_eq!(
        limit(
            "5:cpu:/a\n4:memory,blkio:/slurm/job/step\n",
            "/sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes"
        ),
        Some(4096)
    );
}
