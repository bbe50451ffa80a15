//! The manual's links into the source stay true.

use std::{fs, path::Path};

/// A link into `src` must lead to a file, and one whose text is a `name` to a file that defines it.
#[test]
fn the_numerics_page_links_to_files_and_functions_that_exist() {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs");
    let page = fs::read_to_string(docs.join("numerics.md")).unwrap();
    let mut names_checked = 0;
    for (position, _) in page.match_indices("](../src/") {
        let (_, text) = page[..position].rsplit_once('[').unwrap();
        let (target, _) = page[position + "](".len()..].split_once(')').unwrap();
        let source =
            fs::read_to_string(docs.join(target)).unwrap_or_else(|error| panic!("{target}: {error}"));
        if text.starts_with('`') {
            let name = text.trim_matches('`');
            let definitions = [format!("fn {name}("), format!("fn {name}<"), format!("trait {name}:")];
            assert!(definitions.iter().any(|it| source.contains(it)), "{target} does not define {name}");
            names_checked += 1;
        }
    }
    assert!(names_checked > 0);
}
