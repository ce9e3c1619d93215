//! The interpreter for a browser. All that passes to and from JavaScript is text.

use massey::{Event, Limits, Output, embedding};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    /// Hands one message, in JSON, to the worker. `messages.ts` has their types.
    #[wasm_bindgen(js_name = masseySend)]
    fn send_text(message: &str);
}

/// A longer result is shown as plain text, since typesetting it would freeze the page.
const LONGEST_TYPESET: usize = 60_000;

fn send(message: &Value) {
    send_text(&message.to_string());
}

fn send_diagnostic(kind: &str, described: &str) {
    let diagnostic: Value = serde_json::from_str(described).unwrap_or_default();
    send(&json!({"kind": kind, "diagnostic": diagnostic}));
}

fn send_result(output: &Output) {
    let view = |kind| embedding::view(output, kind, &Limits::new()).ok().flatten();
    let text = output.to_string();
    let html = (text.len() <= LONGEST_TYPESET)
        .then(|| view("html"))
        .flatten();
    send(
        &json!({"kind": "result", "text": text, "html": html, "json": output.json(), "svg": view("svg")}),
    );
}

#[wasm_bindgen]
pub fn language_tables() -> String {
    embedding::language_tables()
}

/// Runs a script in a new session. `entropy` holds four random words.
#[wasm_bindgen]
pub fn run(script: &str, entropy: &[u32]) {
    // A panic ends the module, so its message has to leave first.
    std::panic::set_hook(Box::new(|panic| {
        send(&json!({"kind": "panic", "message": panic.to_string()}))
    }));
    let mut session =
        embedding::session_without_system(entropy.try_into().expect("four random words"));
    let outcome = session.run_with(script, &Limits::new(), |event| match event {
        Event::Output(output) => send_result(&output),
        Event::Warning(warning) => {
            send_diagnostic("warning", &embedding::describe_warning(&warning))
        }
        _ => {}
    });
    for (name, contents) in embedding::kept_exports(&session) {
        send(&json!({"kind": "file", "name": name, "contents": contents}));
    }
    if let Err(error) = outcome {
        send_diagnostic("error", &embedding::describe_error(&error));
    }
}
