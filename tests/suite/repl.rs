//! The REPL, through a pseudo-terminal.

use std::path::Path;
use std::process::Command;

use rexpect::process::WaitStatus;
use rexpect::session::{PtySession, spawn_command};

use crate::support::{PROGRAM, execute};

const HEAVY: &str = "fterms quintic_brane([1, 1, 1, 1, 1]) order 9";

pub struct Terminal(PtySession);

impl Terminal {
    fn spawn(folder: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Terminal {
        let mut command = Command::new(PROGRAM);
        command
            .args(arguments)
            .current_dir(folder)
            .env("HOME", folder)
            .env("TERM", "xterm")
            .env("NO_COLOR", "1");
        command
            .env_remove("XDG_STATE_HOME")
            .env_remove("MASSEY_HISTORY")
            .envs(variables.iter().copied());
        Terminal(spawn_command(command, Some(120_000)).unwrap())
    }

    pub fn open(folder: &Path, arguments: &[&str], variables: &[(&str, &str)]) -> Terminal {
        let mut terminal = Terminal::spawn(folder, arguments, variables);
        terminal.0.exp_string("mf> ").unwrap();
        terminal
    }

    fn press(&mut self, keys: &str) {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
    }

    /// What is printed up to the next prompt. The editor switches bracketed paste off for just that
    /// time.
    fn answer(&mut self) -> String {
        self.0.exp_string("\x1b[?2004l").unwrap();
        self.prompt()
    }

    fn prompt(&mut self) -> String {
        let printed = self.0.exp_string("\x1b[?2004h").unwrap();
        self.0.exp_string("mf> ").unwrap();
        printed.replace('\r', "").trim().to_owned()
    }

    pub fn enter(&mut self, keys: &str) -> String {
        self.press(&format!("{keys}\r"));
        self.answer()
    }

    fn status(mut self) -> i32 {
        self.0.exp_eof().unwrap();
        let WaitStatus::Exited(_, status) = self.0.process_mut().wait().unwrap() else {
            panic!("ended by a signal")
        };
        status
    }

    pub fn leave(mut self) {
        self.press("\x04");
        assert_eq!(self.status(), 0);
    }
}

#[test]
fn a_session_completes_continues_rolls_back_and_saves() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), &[], &[]);
    terminal.enter("superpot\t W(x) = x^5");
    // The second line is typed ahead, before its prompt is there.
    terminal.press("brane Heavy = factoriz\t(x^2,\r x^3)\r");
    terminal.0.exp_string("... ").unwrap();
    terminal.answer();
    terminal.press("1 +\r");
    terminal.0.exp_string("... ").unwrap();
    assert_eq!(terminal.enter("2"), "3");
    assert_eq!(terminal.enter("last^2"), "9");
    let weff = terminal.enter("weff Hea\t");
    assert!(weff.contains("W_eff = -1/3*u11_1^3"), "{weff}");
    assert!(
        terminal
            .enter("let a = 1; brane Heavy = factorization(x); print nothing")
            .contains("`nothing` is not defined")
    );
    assert!(terminal.enter("a").contains("`a` is not defined"));
    assert_eq!(terminal.enter("weff Heavy"), weff);
    assert!(terminal.enter(":list").contains("Heavy  a brane"));
    assert!(
        terminal.enter("help").contains(":save FILE")
            && terminal.enter("help cone").contains("cone(A, B, phi)")
    );
    terminal.enter("import std/ade/e\t6");
    assert!(terminal.enter("-x") == "-x" && terminal.enter("reset = 3").contains("let reset = 3"));
    std::fs::write(folder.path().join("model.mf"), "# mine").unwrap();
    assert!(
        terminal
            .enter(":save model.mf")
            .contains("holds something else")
    );
    terminal.enter(":save my session.mf");
    terminal.enter(":reset");
    assert_eq!(terminal.enter(":list"), "Nothing is defined.");
    let replayed = terminal.enter(":load my session.mf");
    assert!(
        replayed.starts_with('3')
            && replayed.matches(&weff).count() == 2
            && terminal.enter("count(E6)") == "6"
    );
    terminal.leave();
    assert!(
        execute(PROGRAM, &["my session.mf"], b"", folder.path())
            .success()
            .contains("W_eff = -1/3*u11_1^3")
    );
}

#[test]
fn a_picture_goes_to_the_next_free_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("plot1.svg"), "mine").unwrap();
    let mut terminal = Terminal::open(folder.path(), &[], &[]);
    terminal.enter("modulus z; symbol t");
    terminal.enter("let P = picard_fuchs(t^2 - z*(t + 1/2)^2, theta = t)");
    assert!(terminal.enter("plot P").contains("plot2.svg"));
    terminal.leave();
    let text = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert!(text("plot1.svg") == "mine" && text("plot2.svg").contains("<svg"));
}

#[test]
fn a_dumb_terminal_gets_no_escape_codes() {
    let folder = tempfile::tempdir().unwrap();
    let endless = [
        "-e",
        "for i in 1..10^6 { for j in 1..10^6 { } }",
        "--timeout",
        "0.8",
    ];
    let printed = |kind| {
        Terminal::spawn(folder.path(), &endless, &[("TERM", kind)])
            .0
            .exp_eof()
            .unwrap()
    };
    assert!(printed("xterm").contains('\x1b') && !printed("dumb").contains('\x1b'));
}

#[test]
fn history_is_kept_between_runs_where_it_can_be() {
    let folder = tempfile::tempdir().unwrap();
    let mut first = Terminal::open(folder.path(), &[], &[]);
    first.enter("6*7");
    first.leave();
    let mut second = Terminal::open(folder.path(), &[], &[]);
    assert_eq!(second.enter("\x10"), "42");
    second.leave();
    let mut relative = Terminal::open(folder.path(), &[], &[("XDG_STATE_HOME", "state")]);
    assert_eq!(relative.enter("\x10"), "42");
    relative.leave();
    let permissions = folder
        .path()
        .join(".local/state/massey")
        .metadata()
        .unwrap()
        .permissions();
    assert_eq!(
        std::os::unix::fs::PermissionsExt::mode(&permissions) & 0o777,
        0o700
    );
    let mut homeless = Terminal::open(folder.path(), &[], &[("HOME", "/dev/null")]);
    assert!(homeless.enter("1").contains("The history is not kept"));
    assert_eq!(homeless.enter("2"), "2");
    homeless.leave();
}

#[test]
fn queries_and_systems_share_their_work() {
    let folder = tempfile::tempdir().unwrap();
    let work = |inputs: &[&str]| {
        let mut terminal = Terminal::open(
            folder.path(),
            &["-i", "-e", "import std/ade/e6; system S = E6_1, E6_5"],
            &[],
        );
        inputs.iter().for_each(|input| drop(terminal.enter(input)));
        let work = terminal.enter(":work");
        terminal.leave();
        work
    };
    let direct = work(&["weff S"]);
    assert!(
        direct.starts_with("4 sectors") && !direct.contains(" 0 products"),
        "{direct}"
    );
    assert_eq!(
        work(&[
            "fterms S order 3",
            "fterms S order 5",
            "weff S",
            "weff S",
            "system T = E6_5, E6_1, E6_1"
        ]),
        direct
    );
    assert_eq!(
        work(&["fterms E6_1 order 3", "weff E6_1", "weff E6_1"]),
        work(&["weff E6_1"])
    );
}

#[test]
fn ctrl_c_and_limits_stop_a_computation_and_keep_the_session() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), &["-i", "std/cy/quintic"], &[]);
    terminal.press(&format!("{HEAVY}\r"));
    terminal.0.exp_regex(r"order \d: [0-9,]+ products").unwrap();
    terminal.press("\x03");
    assert!(terminal.prompt().contains("the order reached is"));
    assert_eq!(terminal.enter("degree(W)"), "5");
    terminal.leave();
    for limit in [["--timeout", "1"], ["--max-memory", "120M"]] {
        let mut terminal = Terminal::open(
            folder.path(),
            &[&["-i", "std/cy/quintic"], &limit[..]].concat(),
            &[],
        );
        assert!(terminal.enter(HEAVY).contains("limit was reached"));
        assert_eq!(terminal.enter("degree(W)"), "5");
        terminal.leave();
    }
    let mut script = Terminal::spawn(
        folder.path(),
        &["-e", &format!("import std/cy/quintic; {HEAVY}")],
        &[],
    );
    script.0.exp_string(" products").unwrap();
    script.press("\x03");
    assert_eq!(script.status(), 130);
}

#[test]
fn a_huge_result_is_summarised() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(folder.path(), &["-i", "std/ade/e7"], &[]);
    let summary = terminal.enter("fterms E7_2");
    assert!(summary.lines().count() < 30 && summary.contains("`:all` shows them"));
    assert!(terminal.enter(":all").lines().count() > 200);
    terminal.leave();
}

#[test]
fn colour_follows_no_color() {
    let folder = tempfile::tempdir().unwrap();
    for (setting, has_colour) in [("", true), ("1", false)] {
        let mut terminal = Terminal::open(folder.path(), &[], &[("NO_COLOR", setting)]);
        terminal.press("print nothing\r");
        let echo = terminal.0.exp_string("\x1b[?2004l").unwrap();
        assert_eq!(
            (
                echo.contains("\x1b[1;35mprint"),
                terminal.prompt().contains("\x1b[31m")
            ),
            (has_colour, has_colour)
        );
        terminal.leave();
    }
}
