//! The commands of the REPL itself.

/// The name of each command, its argument, and what it does.
pub const COMMANDS: [(&str, &str, &str); 8] = [
    (":list", "", "what is defined"),
    (":load", "FILE", "run a file or a built-in script here"),
    (":save", "FILE", "write this session as a script"),
    (":all", "", "the last shortened result in full"),
    (":work", "", "how many sectors and products were computed"),
    (":reset", "", "forget everything"),
    (":help", "", "this help"),
    (
        ":quit",
        "",
        "leave, as Ctrl-D does; Ctrl-C stops a computation",
    ),
];
