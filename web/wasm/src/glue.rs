//! `glue MODULE FOLDER` writes a compiled module, and the JavaScript that loads it, into a folder.
//!
//! This stands in for the `wasm-bindgen` command, whose version would have to be kept equal to the lock file's.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let [_, module, folder] = &std::env::args_os().collect::<Vec<_>>()[..] else {
        return Err("usage: glue MODULE FOLDER".into());
    };
    let mut bindgen = wasm_bindgen_cli_support::Bindgen::new();
    bindgen.input_path(module).out_name("library").web(true)?.typescript(false);
    bindgen.remove_name_section(true).demangle(false);
    Ok(bindgen.generate(folder)?)
}
