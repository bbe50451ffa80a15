//! The one use of wasm-bindgen's command line that we need. It builds in a fraction of the time.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [program, folder] = &arguments[..] else { return Err("usage: binder FILE.wasm OUT_DIR".into()) };
    let mut binder = wasm_bindgen_cli_support::Bindgen::new();
    // A plain script, unlike a module, can also start a worker in a page that is opened from disk.
    binder.input_path(program).no_modules(true)?;
    binder.typescript(true).remove_name_section(true).remove_producers_section(true);
    Ok(binder.generate(folder)?)
}
