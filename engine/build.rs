//! Writes the table of Unicode's simple case folding, which `src/text/unicode.rs` includes.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::Path;
use std::{env, fs};

const BLOCK: usize = 64;

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let mut classes = BTreeMap::<u32, Vec<u32>>::new();
    for character in '\0'..=char::MAX {
        if let Some(folded) = unicode_case_mapping::case_folded(character) {
            classes.entry(folded.get()).or_insert_with(|| vec![folded.get()]).push(character.into());
        }
    }

    // An entry is two XOR masks: to the class's representative, and to its next member.
    let last = *classes.values().flatten().max().ok_or("no character has case")? as usize;
    let mut entries = vec![[0_u16; 2]; (last + 1).next_multiple_of(BLOCK)];
    for (&folded, members) in &classes {
        // Lower case for ASCII, and otherwise the lowest, so that folding never lengthens UTF-8.
        let representative = if folded < 0x80 { folded } else { members.iter().copied().fold(folded, u32::min) };
        for (member, next) in members.iter().zip(members.iter().cycle().skip(1)) {
            entries[*member as usize] = [(member ^ representative).try_into()?, (member ^ next).try_into()?];
        }
    }

    let (mut index, mut blocks) = (Vec::new(), Vec::new());
    for block in entries.chunks(BLOCK) {
        if !blocks.contains(&block) {
            blocks.push(block);
        }
        index.extend(blocks.iter().position(|&other| other == block));
    }
    let source = format!(
        "const BLOCK: usize = {BLOCK};\nstatic INDEX: [u8; {}] = {index:?};\nstatic BLOCKS: [[[u16; 2]; BLOCK]; {}] = {blocks:?};\n",
        index.len(),
        blocks.len()
    );
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("case_folding.rs"), source)?)
}
