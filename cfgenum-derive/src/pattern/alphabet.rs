//! Groups the characters that a pattern cannot tell apart, and rewrites it with one byte for each group.
//!
//! `\w` is hundreds of states in UTF-8, but one group here, so the automaton stays small.

use regex_syntax::hir::{
    Class, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition,
};

pub struct Alphabet {
    /// They do not overlap. A group's byte is its place here.
    pub groups: Vec<ClassUnicode>,
}

fn only(character: char) -> ClassUnicode {
    ClassUnicode::new([ClassUnicodeRange::new(character, character)])
}

/// The classes that a literal or a class matches, one after another.
fn classes_of(hir: &Hir) -> Vec<ClassUnicode> {
    match hir.kind() {
        HirKind::Literal(literal) => String::from_utf8_lossy(&literal.0).chars().map(only).collect(),
        HirKind::Class(Class::Unicode(class)) => vec![class.clone()],
        HirKind::Class(Class::Bytes(class)) => Vec::from_iter(class.to_unicode_class()),
        _ => Vec::new(),
    }
}

impl Alphabet {
    pub fn new(pattern: &Hir) -> Result<Self, String> {
        let (mut groups, mut pending) = (Vec::<ClassUnicode>::new(), vec![pattern]);
        while let Some(hir) = pending.pop() {
            if matches!(hir.kind(), HirKind::Look(look) if ![Look::Start, Look::End].contains(look)) {
                return Err(
                    "has a word or line boundary, which is not supported: spell out the characters on each side".into(),
                );
            }
            pending.extend(hir.kind().subs());
            for mut class in classes_of(hir) {
                let mut split = Vec::new();
                for group in &mut groups {
                    let mut shared = group.clone();
                    shared.intersect(&class);
                    group.difference(&shared);
                    class.difference(&shared);
                    split.push(shared);
                }
                groups.extend(split.into_iter().chain([class]));
                groups.retain(|group| !group.ranges().is_empty());
                if groups.len() > 256 {
                    return Err("tells more than 256 kinds of character apart: use `values`, or wider classes".into());
                }
            }
        }
        Ok(Self { groups })
    }

    pub fn rewritten(&self, hir: &Hir) -> Hir {
        let all = |parts: &[Hir]| parts.iter().map(|part| self.rewritten(part)).collect();
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => hir.clone(),
            HirKind::Literal(_) | HirKind::Class(_) => {
                Hir::concat(classes_of(hir).iter().map(|class| self.bytes_of(class)).collect())
            }
            HirKind::Repetition(repeated) => Hir::repetition(Repetition::with(repeated, self.rewritten(&repeated.sub))),
            HirKind::Capture(capture) => self.rewritten(&capture.sub),
            HirKind::Concat(parts) => Hir::concat(all(parts)),
            HirKind::Alternation(parts) => Hir::alternation(all(parts)),
        }
    }

    fn bytes_of(&self, class: &ClassUnicode) -> Hir {
        let holds = |character: char| class.iter().any(|range| (range.start()..=range.end()).contains(&character));
        let bytes = (0..=u8::MAX).zip(&self.groups).filter(|(_, group)| holds(group.ranges()[0].start()));
        Hir::class(Class::Bytes(ClassBytes::new(bytes.map(|(byte, _)| ClassBytesRange::new(byte, byte)))))
    }
}
