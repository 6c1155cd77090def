//! The flags that `sample` and `test` share: examples, and which sentences are wanted.

use super::arguments::{Choice, Reading};
use super::input::{read_bytes, text_of, warn};
use super::output::Outcome;
use crate::cfg::{Grammar, Selection, Sentences, Tree};
use crate::subsets::subset::Subset;
use cfgenum_numbering::grammar::nearest_names;
use std::path::{Path, PathBuf};

pub(super) const NONE_FOUND: &str = "no sentence was found that has the rule and the length that are asked for: widen `--min-length`, `--max-length` or `--using`";

pub(super) struct Example {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
    /// `None` if it does not parse.
    pub tree: Option<Tree>,
}

/// Those of its folders too, in order. A link to a folder is not followed.
fn files_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        files.extend(if entry.file_type()?.is_dir() {
            files_in(&entry.path())?
        } else {
            Vec::from_iter(Some(entry.path()).filter(|path| path.is_file()))
        });
    }
    files.sort();
    Ok(files)
}

impl Choice {
    /// Warns of each that does not parse.
    pub fn examples(&self, grammar: &Grammar, reading: &Reading, separator: Option<&str>) -> Outcome<Vec<Example>> {
        let Some(folder) = &self.examples else { return Ok(Vec::new()) };
        let files = files_in(folder)
            .map_err(|error| format!("the folder of examples, {}, cannot be read: {error}", folder.display()))?;
        if files.is_empty() {
            warn(folder.display(), "it has no files");
        }
        let examples = files.into_iter().map(|path| {
            let bytes = read_bytes(&path)?;
            let tree = text_of(&bytes, reading).and_then(|text| Ok(grammar.parse_with(&text, separator)?));
            let tree = tree
                .inspect_err(|error| {
                    warn(path.display(), format_args!("it does not parse, so nothing is grown from it: {error}"))
                })
                .ok();
            Ok(Example { path, bytes, tree })
        });
        examples.collect()
    }

    pub fn selection(&self, grammar: &Grammar) -> Outcome<Selection> {
        let (core, lengths) = (grammar.core(), self.min_length.unwrap_or(0)..=self.max_length.unwrap_or(usize::MAX));
        let reached = || grammar.generator().variants.iter().map(|variant| variant.node);
        let using = self.using.as_ref().map(|name| {
            reached().find(|node| core.name_of(*node) == *name).ok_or_else(|| {
                let nearest = nearest_names(name, reached().map(|node| core.name_of(node)), 3);
                format!("`{}` reaches no nonterminal `{name}`: the nearest are {nearest}", core.name)
            })
        });
        if lengths.is_empty() {
            return Err("`--min-length` is above `--max-length`: lower it".into());
        }
        Ok(Selection { using: using.transpose()?, lengths })
    }
}

/// The selected ones of `trees`, to be grown from the examples.
pub(super) fn selected(
    trees: Subset<Tree>,
    grammar: &Grammar,
    selection: &Selection,
    separator: Option<&str>,
    examples: &[Example],
) -> Outcome<Subset<Tree>> {
    let trees = trees.examples(examples.iter().filter_map(|example| example.tree.clone()));
    if selection.is_all() {
        return Ok(trees);
    }
    // Chance alone might never meet one to grow from.
    let all = grammar.trees_within(None);
    let first =
        Sentences::new(all.domain()?.engines(), selection, separator, 0).next_where(|_| true).ok_or(NONE_FOUND)?.tree();
    let (core, selection, separator) = (grammar.core().clone(), selection.clone(), separator.map(str::to_owned));
    Ok(trees
        .examples([first])
        .filter(move |tree| selection.allows(&core, tree.tokens(), &tree.sentence_with(separator.as_deref()))))
}
