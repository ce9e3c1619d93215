//! Escapes text for HTML and SVG.

/// Replaces the characters that HTML and XML would read as markup, and turns control characters
/// into spaces.
pub fn escape(text: &str) -> String {
    let printable = text.replace(char::is_control, " ");
    printable
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
