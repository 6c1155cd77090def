//! A skeleton as a value of the user's type, whose parts are known by their addresses.

use super::holes::HoleKind;
use cfgenum_core::values::writer::Address;
use cfgenum_numbering::grammar::NodeId;
use std::any::Any;

#[derive(Clone, Copy)]
pub(super) struct Hole {
    pub kind: HoleKind,
    /// Of its token in the skeleton.
    pub start: usize,
    pub takes_any_output: bool,
    /// In the grammar of skeletons.
    pub site: NodeId,
}

/// A skeleton as a value, with placeholders in its holes.
pub(super) struct Built {
    pub value: Box<dyn Any>,
    pub holes: Vec<Hole>,
    pub parts: Vec<LocatedPart>,
}

pub(super) struct LocatedPart {
    pub address: Address,
    pub role: PartRole,
}

#[derive(Clone, Copy)]
pub(super) struct PartRole {
    /// In the outline of the skeleton.
    pub place: usize,
    pub hole: Option<usize>,
    /// Whether its own type's numbering builds it, which a checker of that type needs.
    pub is_plain: bool,
}

impl Built {
    pub fn role_of(&self, address: Address) -> Option<PartRole> {
        self.parts.iter().find(|part| part.address == address).map(|part| part.role)
    }
}
