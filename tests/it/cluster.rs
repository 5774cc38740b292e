//! Suites on a cluster. `make test-slurm` starts one for the tests that need it.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::program::{Run, Sandbox, eventually};

const HOG: &str = "python3 -c 'import time; hog = b\"x\" * 420_000_000; time.sleep(600)'";

/// A suite of one run, whose solver is `script`.
fn suite_of(script: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("standin.sh", script);
    let command = r#"["sh", "{here}/standin.sh", "{input}"]"#;
    sandbox.write("standin.toml", format!("version = 1\ninput = 'gwcnf'\ncommand = {command}"));
    let rows = "[[rows]]\ninstances = ['old-town.csv']\nsalesmen = [2]";
    let columns = "[[columns]]\nmethods = ['maxsat']\nsolvers = ['standin.toml']";
    sandbox.write("suite.toml", format!("version = 1\ntime-limit = 100\n{rows}\n{columns}"));
    sandbox
}

fn run_with(sandbox: &Sandbox, words: &str, variables: &[(&str, &str)]) -> Run {
    Run::of(sandbox.command(words).envs(variables.iter().copied()).spawn().unwrap())
}

fn endings(sandbox: &Sandbox) -> Vec<String> {
    sandbox.rows("runs.csv").iter().map(|row| row["ending"].clone()).collect()
}

/// Puts a stand-in for one of Slurm's programs on the `PATH` that is returned.
pub fn with_program(sandbox: &Sandbox, name: &str, script: &str) -> String {
    sandbox.write(name, format!("#!/bin/sh\n{script}\n"));
    fs::set_permissions(sandbox.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    format!("{}:{}", sandbox.path("").display(), std::env::var("PATH").unwrap())
}

#[test]
fn the_memory_limit_follows_the_allocation() {
    for allocation in [
        [("SLURM_MEM_PER_NODE", "1000"), ("SLURM_CPUS_ON_NODE", "4")],
        [("SLURM_MEM_PER_CPU", "250"), ("SLURM_CPUS_ON_NODE", "4")],
    ] {
        let sandbox = suite_of("echo $MTSP_MEMORY_LIMIT > limit");
        run_with(&sandbox, "bench suite.toml", &allocation).ok();
        assert_eq!(sandbox.read("limit").trim(), (900 << 20).to_string());
    }
}

#[test]
fn within_a_job_a_killed_solver_or_run_is_out_of_memory() {
    for victim in ["$$", "$PPID"] {
        let sandbox = suite_of(&format!("kill -KILL {victim}"));
        run_with(&sandbox, "bench suite.toml", &[("SLURM_JOB_ID", "7")]).ok();
        assert_eq!(endings(&sandbox), ["memory-out"], "{victim}");
    }
}

#[test]
fn a_killed_task_is_logged_only_if_the_accounts_blame_its_memory() {
    let sandbox = suite_of("touch started; sleep 600");
    let path = with_program(&sandbox, "sbatch", "");
    with_program(&sandbox, "squeue", r#"test "$1" = --all -a -z "$SQUEUE_PARTITION""#);
    let variables = [("PATH", path.as_str()), ("SQUEUE_PARTITION", "other")];
    run_with(&sandbox, "bench suite.toml --slurm", &variables).ok();

    let mut task = sandbox.command("bench suite.toml --slurm --slurm-task .bench/slurm/keys.txt");
    let mut task =
        task.env("SLURM_ARRAY_JOB_ID", "7").env("SLURM_ARRAY_TASK_ID", "0").spawn().unwrap();
    eventually("the run's start", || sandbox.path("started").exists());
    task.kill().unwrap();
    Run::of(task);
    for (accounts, missing) in [
        ("7_0|CANCELLED 7_01|OUT_OF_MEMORY", "1 of 1"),
        ("7_0|FAILED 7_0.batch|OUT_OF_MEMORY", "0 of 1"),
    ] {
        with_program(&sandbox, "sacct", &format!("echo '{}'", accounts.replace(' ', "\n")));
        let status = run_with(&sandbox, "bench suite.toml --status", &variables).ok();
        assert!(status.err.contains(missing), "{status:?}");
    }
    assert_eq!(endings(&sandbox), ["memory-out"]);
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn slurm_tasks_that_outgrow_their_allocation_are_logged_as_such() {
    // With the first, the run stops itself; with the second, Slurm kills the task.
    for (limit, by_slurm) in [("", false), ("--memory-limit 100GB", true)] {
        let sandbox = suite_of(HOG);
        let memory = if by_slurm { "150M" } else { "440M" };
        sandbox
            .run(&format!("bench suite.toml --slurm --wait --sbatch=--mem={memory} {limit}"))
            .ok();
        assert_eq!(endings(&sandbox), ["memory-out"], "{limit}");
        assert_eq!(sandbox.rows("runs.csv")[0]["seconds"] == "0.0", by_slurm);
    }
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn slurm_takes_any_name_of_a_folder() {
    for folder in ["100%", "%j%%a", r"back\slash%a"] {
        let sandbox = suite_of("true");
        fs::create_dir(sandbox.path(folder)).unwrap();
        sandbox.run(&format!("bench suite.toml --slurm --wait --log {folder}/runs.csv")).ok();
        assert_eq!(sandbox.rows(&format!("{folder}/runs.csv")).len(), 1, "{folder}");
    }
}

#[test]
#[ignore = "needs a Slurm cluster"]
fn slurm_jobs_in_a_hidden_partition_are_not_submitted_twice() {
    let sandbox = suite_of("true");
    let words = "bench suite.toml --slurm --sbatch=--partition=hidden --sbatch=--hold";
    let submitted = sandbox.run(words).ok().out;
    let again = run_with(&sandbox, words, &[("SQUEUE_PARTITION", "test")]);
    let job = submitted.split_whitespace().last().unwrap();
    assert!(Command::new("scancel").arg(job).status().unwrap().success());
    again.fails(2, "is still in the queue");
}
