//! wasm-bindgen and mdBook as one program. They come from the same lock file as the module, so the version of
//! wasm-bindgen always fits it, and nothing has to be installed.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let words: Vec<String> = std::env::args().skip(1).collect();
    match &Vec::from_iter(words.iter().map(String::as_str))[..] {
        ["bindings", module, folder] => {
            let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
            bindgen.input_path(module).remove_name_section(true);
            bindgen.web(true)?.generate(folder)?
        }
        ["book", folder] => mdbook_driver::MDBook::load(*folder)?.build()?,
        _ => {
            return Err(
                "usage: site-tools bindings MODULE FOLDER, or site-tools book FOLDER".into(),
            );
        }
    }
    Ok(())
}
