#!/usr/bin/env python3
"""Compares cfgenum with derived `Arbitrary` on the ASTs of real parser crates. docs/performance.md has the method.

    benches/real_asts/run.py SUBJECT [reach | faults | speed | compact | fuzz | select]

Each crate is copied from the registry to target/real_asts, and both derives are patched into that copy.
"""
import json
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent))
sys.dont_write_bytecode = True
import edges  # noqa: E402

PROJECT = HERE.parent.parent
DEPENDENCIES = f"""
[dependencies.cfgenum]
path = "{PROJECT}"
features = ["arbitrary"]
[dependencies.arbitrary]
version = "1"
features = ["derive"]
"""
HARNESS = ["cargo", "run", "-q", "--release", "--bin", "harness", "--"]
TOOLS = ["cfgenum", "arbitrary"]


@dataclass
class Subject:
    version: str
    files: list[str]
    """Globs of the files whose public types get the derives."""
    edits: dict[str, str]
    """Regular expressions and their replacements, applied to those files afterwards."""
    left_out: list[str] = field(default_factory=list)
    extra_dependencies: str = ""


def fixed(value: str) -> str:
    return f"#[enumerable(value = {value})] #[arbitrary(value = {value})] "


def base(variant: str) -> dict[str, str]:
    owner, name = variant.split("::")
    return {rf"(?s)(pub enum {owner}\b.*?\n    )({name}\b)": r"\1#[enumerable(base)] \2"}


def bits(name: str) -> str:
    return f"""
impl cfgenum::Enumerable for {name} {{
    fn cardinality() -> cfgenum::Cardinality {{ cfgenum::Cardinality::Finite((Self::all().bits() + 1).into()) }}
    fn from_leaf_index(index: cfgenum::BigUint) -> Self {{ Self::from_bits_retain(index.try_into().unwrap()) }}
    fn to_leaf_index(&self) -> Option<cfgenum::BigUint> {{ Some(self.bits().into()) }}
}}
impl<'a> arbitrary::Arbitrary<'a> for {name} {{
    fn arbitrary(u: &mut arbitrary::Unstructured<'a>) -> arbitrary::Result<Self> {{ u.arbitrary().map(Self::from_bits_truncate) }}
}}
"""


def converted(proxy: str) -> str:
    arbitrary = f"|u: &mut arbitrary::Unstructured| u.arbitrary::<{proxy}>().map(Into::into)"
    return f"#[enumerable(via = {proxy})] #[arbitrary(with = {arbitrary})] "


def keyed(proxy: str, item: str, collection: str, name: str, entry: str, items: str) -> str:
    """Hashing a name with an open quote panics, so both tools leave out any key that is not a plain word."""
    return f"""
#[derive(cfgenum::Enumerable, arbitrary::Arbitrary)]
struct {proxy}(Vec<{item}>);
impl From<{proxy}> for {collection} {{
    fn from(list: {proxy}) -> Self {{
        list.0.into_iter().filter(|item| {name}.0.chars().all(char::is_alphanumeric)).map(|item| {entry}).collect()
    }}
}}
impl From<&{collection}> for {proxy} {{
    fn from(all: &{collection}) -> Self {{ Self(all.{items}().cloned().collect()) }}
}}
"""


SUBJECTS = {
    "graphql-parser": Subject(
        version="0.4.1",
        files=["src/common.rs", "src/query/ast.rs"],
        edits={
            r"pub position: Pos": fixed("Pos::default()") + r"\g<0>",
            r"pub span: \(Pos, Pos\)": fixed("Default::default()") + r"\g<0>",
            r"(?m)^pub (struct|enum) \w+<'a, T": '#[enumerable(bound = "T::Value: cfgenum::Enumerable")]\n'
            "#[arbitrary(bound = \"T: Text<'a>\")]\n\\g<0>",
            r"\+ Clone;": "+ Clone + Choose;",
            r"impl<'a> Text<'a> for &'a str": "pub trait Choose: for<'x> arbitrary::Arbitrary<'x> {}\n"
            "impl Choose for String {}\n#[cfg(any())]\n\\g<0>",
            r"impl<'a> Text<'a> for std::borrow::Cow": "#[cfg(any())]\n\\g<0>",
        },
    ),
    "sqlite3-parser": Subject(
        version="0.14.0",
        files=["src/parser/ast/mod.rs"],
        left_out=["ParameterInfo", "JoinType", "TableOptions"],
        extra_dependencies='fallible-iterator = "0.3"',
        edits={
            r"pub struct DistinctNames\(": r"\g<0>" + converted("Names"),
            r"(?m)^        columns: IndexMap<Name, ColumnDefinition>,\n        ///": converted("Columns") + r"\g<0>",
            r"\Z": bits("JoinType") + bits("TableOptions")
            + keyed("Names", "Name", "IndexSet<Name>", "item", "item", "iter")
            + keyed("Columns", "ColumnDefinition", "IndexMap<Name, ColumnDefinition>", "item.col_name",
                    "(item.col_name.clone(), item)", "values"),
            **base("Expr::Id"),
            **base("SelectTable::Table"),
        },
    ),
    "sqlparser": Subject(
        version="0.64.0",
        files=["src/ast/**/*.rs", "src/tokenizer.rs", "src/keywords.rs"],
        left_out=["Tokenizer", "TokenizerError", "DisplaySeparated", "EscapeQuotedString", "EscapeEscapedStringLiteral",
                  "EscapeUnicodeStringLiteral", "AttachedToken", "Iter", "OneOrManyWithParensIntoIter"],
        edits={
            r"(?m)^(\s+)((pub )?\w+: AttachedToken,)": r"\1" + fixed("crate::ast::helpers::attached_token::AttachedToken::empty()") + r"\2",
            r"(?m)^(\s+)(pub span: Span,)": r"\1" + fixed("Span::empty()") + r"\2",
            r"pub struct AttachedToken\(": "#[derive(cfgenum::Enumerable, arbitrary::Arbitrary)]\n\\g<0>"
            + fixed("TokenWithSpan::new_eof()"),
            r"pub enum Keyword": "#[derive(cfgenum::Enumerable, arbitrary::Arbitrary)]\n\\g<0>",
        },
    ),
}


def registry_copy(name: str, version: str) -> Path:
    with tempfile.TemporaryDirectory() as folder:
        manifest = Path(folder, "Cargo.toml")
        manifest.write_text(f'[package]\nname = "fetch"\nedition = "2024"\n[lib]\npath = "none.rs"\n'
                            f'[dependencies]\n{name} = "={version}"\n')
        metadata = subprocess.check_output(["cargo", "metadata", "-q", "--format-version=1", "--manifest-path", manifest])
    return next(Path(p["manifest_path"]).parent for p in json.loads(metadata)["packages"] if p["name"] == name)


def patch(name: str, subject: Subject, copy: Path) -> set[str]:
    """Returns the names of the types and their variants."""
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(registry_copy(name, subject.version), copy)
    with open(copy / "Cargo.toml", "a") as manifest:
        manifest.write(DEPENDENCIES + "[lints.rust]\nwarnings = \"allow\"\n")
    names: set[str] = set()

    def derive(item: re.Match[str]) -> str:
        if item[2] in subject.left_out:
            return item[0]
        names.add(item[2])
        return f"#[derive(cfgenum::Enumerable, arbitrary::Arbitrary)]\n{item[0]}"

    for path in sorted(path for pattern in subject.files for path in copy.glob(pattern)):
        text = re.sub(r"(?m)^pub (struct|enum) (\w+)", derive, path.read_text())
        for body in re.findall(r"(?ms)^pub enum .*?^}", text):
            names.update(re.findall(r"(?m)^    ([A-Z]\w*)", body))
        for pattern, replacement in subject.edits.items():
            text = re.sub(pattern, replacement, text)
        path.write_text(text)
    return names


def write_harness(name: str, subject: Subject, folder: Path, names: set[str]) -> None:
    (folder / "names.txt").write_text("\n".join(sorted(names)))
    shutil.copy(HERE / f"{name}.rs", folder / "subject.rs")
    for source in ["harness.rs", "fuzz_cfgenum.rs", "fuzz_arbitrary.rs", "fuzz_text.rs", "select.rs", "../common/texts.rs"]:
        shutil.copy(HERE / source, folder)
    fuzzers = "".join(f'[[bin]]\nname = "fuzz_{tool}"\npath = "fuzz_{tool}.rs"\nrequired-features = ["libfuzzer-sys"]\n'
                      for tool in [*TOOLS, "text"])
    (folder / "Cargo.toml").write_text(
        f'[package]\nname = "harness"\nedition = "2024"\nmetadata.cargo-fuzz = true\n[workspace]\nexclude = ["patched"]\n'
        f'[[bin]]\nname = "harness"\npath = "harness.rs"\n{fuzzers}'
        f'[[bin]]\nname = "select"\npath = "select.rs"\nrequired-features = ["rusqlite"]\n'
        f'[dependencies]\n{name}.path = "patched"\nrand = "0.10"\nrand_pcg = "0.10"\n'
        f'rusqlite = {{ version = "0.37", features = ["bundled"], optional = true }}\n'
        f'libfuzzer-sys = {{ version = "0.4", optional = true }}\n{subject.extra_dependencies}\n{DEPENDENCIES}')


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in SUBJECTS:
        sys.exit(f"{__doc__}\nThe subjects are {', '.join(SUBJECTS)}.")
    name, jobs = sys.argv[1], sys.argv[2:] or ["reach", "faults"]
    folder = PROJECT / "target" / "real_asts" / name
    folder.mkdir(parents=True, exist_ok=True)
    write_harness(name, SUBJECTS[name], folder, patch(name, SUBJECTS[name], folder / "patched"))
    if "fuzz" in jobs:
        jobs.remove("fuzz")
        edges.compare(folder, TOOLS, "libfuzzer-sys")
    if "select" in jobs:
        jobs.remove("select")
        subprocess.run(["cargo", "run", "-q", "--release", "--bin", "select", "--features", "rusqlite"], cwd=folder, check=True)
    if jobs:
        subprocess.run([*HARNESS, *jobs], cwd=folder, check=True)


if __name__ == "__main__":
    main()
