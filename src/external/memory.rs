//! Memory figures from Linux's `/proc`. Elsewhere they are unknown, and no limit is enforced.

use std::{env, fs};

/// The value in bytes of a `name: 123 kB` line.
fn field(file: &str, name: &str) -> Option<u64> {
    let text = fs::read_to_string(file).ok()?;
    let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(':'))?;
    Some(value.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// The environment variable that replaces the default limit, in bytes.
pub const LIMIT_VARIABLE: &str = "MTSP_MEMORY_LIMIT";

/// The shares of memory that a solver gets by default.
struct Params {
    /// The rest is for the system and the user's other programs.
    of_machine: f64,
    /// The rest is for this program, and for growth between two measurements: beyond the
    /// allocation Slurm kills everything, and the tours are lost.
    of_allocation: f64,
}

const PARAMS: Params = Params { of_machine: 0.75, of_allocation: 0.9 };

/// The memory that a solver may use unless the user says otherwise.
pub fn default_limit() -> Option<u64> {
    let share = |bytes: u64, share: f64| (bytes as f64 * share) as u64;
    positive_variable(LIMIT_VARIABLE)
        .or_else(|| allocated().map(|bytes| share(bytes, PARAMS.of_allocation)))
        .or_else(|| installed().map(|bytes| share(bytes, PARAMS.of_machine)))
}

fn positive_variable(name: &str) -> Option<u64> {
    env::var(name).ok()?.parse().ok().filter(|&number| number > 0)
}

/// What Slurm has granted on this node. It counts in mebibytes, and 0 stands for all there is.
fn allocated() -> Option<u64> {
    let cpus = positive_variable("SLURM_CPUS_ON_NODE").unwrap_or(1);
    let mebibytes = positive_variable("SLURM_MEM_PER_NODE")
        .or_else(|| Some(positive_variable("SLURM_MEM_PER_CPU")?.saturating_mul(cpus)))?;
    Some(mebibytes.saturating_mul(1 << 20))
}

/// Tells whether a SIGKILL that we did not send came from the kernel, for lack of memory.
pub struct OomWatch {
    kills: Option<u64>,
}

impl OomWatch {
    pub fn start() -> Self {
        Self { kills: Self::kills() }
    }

    /// Slurm ends a job as a whole, so within one, nothing else picks out a single process.
    pub fn explains_a_kill(&self) -> bool {
        Self::kills() > self.kills || env::var_os("SLURM_JOB_ID").is_some()
    }

    fn kills() -> Option<u64> {
        let counters = fs::read_to_string("/proc/vmstat").ok()?;
        counters.lines().find_map(|line| line.strip_prefix("oom_kill ")?.parse().ok())
    }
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
