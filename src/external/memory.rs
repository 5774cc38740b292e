//! Memory figures from Linux's `/proc`. Elsewhere they are unknown, and no limit is enforced.

use std::fs;

/// The value in bytes of a `name: 123 kB` line.
fn field(file: &str, name: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The environment variable that replaces the default limit, in bytes.
pub const LIMIT_VARIABLE: &str = "MTSP_MEMORY_LIMIT";

/// The memory that a solver may use unless the user says otherwise.
pub fn default_limit() -> Option<u64> {
    let given = std::env::var(LIMIT_VARIABLE).ok().and_then(|bytes| bytes.parse().ok());
    given.or_else(|| installed().map(|all| all / 4 * 3))
}

pub fn installed() -> Option<u64> {
    field("/proc/meminfo", "MemTotal")
}

/// The most memory that this process has had resident.
pub fn own_peak() -> Option<u64> {
    field("/proc/self/status", "VmHWM")
}

/// The memory resident now in a process group, without its leader, which is only a guard.
pub fn of_group(group: i32) -> u64 {
    let processes = fs::read_dir("/proc").into_iter().flatten().flatten();
    let ids = processes.filter_map(|entry| entry.file_name().to_str()?.parse::<i32>().ok());
    // SAFETY: `getpgid` involves no memory, and fails harmlessly for a process that has ended.
    let members = ids.filter(|&id| id != group && unsafe { libc::getpgid(id) } == group);
    members.filter_map(|id| field(&format!("/proc/{id}/status"), "VmRSS")).sum()
}
