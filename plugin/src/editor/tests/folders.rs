use std::fs;
use std::path::Path;

const FROM_THE_TOP: [&str; 7] = ["window", "view", "panels", "plots", "widgets", "link", "style"];

#[test]
fn imports_run_one_way() {
    let editor = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/editor");
    for (depth, part) in FROM_THE_TOP.iter().enumerate().skip(1) {
        let files = match fs::read_dir(editor.join(part)) {
            Ok(files) => files.map(|file| file.unwrap().path()).collect(),
            Err(_) => vec![editor.join(part).with_extension("rs")],
        };
        for file in files {
            let source = fs::read_to_string(&file).unwrap();
            for above in &FROM_THE_TOP[..depth] {
                let is_used = ["editor", "super"]
                    .iter()
                    .any(|parent| source.contains(&format!("{parent}::{above}")));
                assert!(!is_used, "{} uses {above}", file.display());
            }
        }
    }
}
