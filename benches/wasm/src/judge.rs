//! What wasmparser says of a module's bytes. Both tools are measured by it.

use wasmparser::{BlockType, Operator, Parser, ValidPayload, Validator, WasmFeatures};

pub const OPCODES: usize = 172;
pub const ELSE: u8 = 0x05;
pub const END: u8 = 0x0b;

#[derive(Clone, Copy)]
pub struct Op {
    pub code: u8,
    /// Whether the validator takes it to be reachable. The `end` or `else` of a live block is.
    pub is_live: bool,
    /// Whether it opens a block with a result.
    pub has_result: bool,
    /// The label, variable or function that it names.
    pub index: Option<u32>,
}

/// The instructions of each function. `None` if the module is not valid.
pub fn bodies(bytes: &[u8]) -> Option<Vec<Vec<Op>>> {
    let (mut module, mut bodies) = (Validator::new_with_features(WasmFeatures::WASM1), Vec::new());
    for payload in Parser::new(0).parse_all(bytes) {
        let ValidPayload::Func(function, body) = module.payload(&payload.ok()?).ok()? else { continue };
        let (mut validator, mut reader) = (function.into_validator(Default::default()), body.get_binary_reader());
        validator.read_locals(&mut reader).ok()?;
        let (mut operators, mut ops) = (wasmparser::OperatorsReader::new(reader), Vec::new());
        while !operators.eof() {
            let (operator, offset) = operators.read_with_offset().ok()?;
            let code = bytes[offset as usize];
            let is_live = (usize::from(matches!(code, ELSE | END))..)
                .map_while(|depth| validator.get_control_frame(depth))
                .all(|frame| !frame.unreachable);
            let has_result = matches!(operator, Operator::Block { blockty } | Operator::Loop { blockty } | Operator::If { blockty } if blockty != BlockType::Empty);
            let index = match operator {
                Operator::Br { relative_depth: index }
                | Operator::BrIf { relative_depth: index }
                | Operator::LocalGet { local_index: index }
                | Operator::LocalSet { local_index: index }
                | Operator::LocalTee { local_index: index }
                | Operator::GlobalGet { global_index: index }
                | Operator::GlobalSet { global_index: index }
                | Operator::Call { function_index: index } => Some(index),
                Operator::BrTable { ref targets } => Some(targets.default()),
                _ => None,
            };
            validator.op(offset, &operator).ok()?;
            ops.push(Op { code, is_live, has_result, index });
        }
        operators.finish().ok()?;
        bodies.push(ops);
    }
    Some(bodies)
}

/// The opcodes of each two live instructions in a row.
pub fn live_pairs(bodies: &[Vec<Op>]) -> impl Iterator<Item = [u8; 2]> {
    let pairs = bodies.iter().flat_map(|ops| ops.windows(2));
    pairs.filter(|pair| pair[0].is_live && pair[1].is_live).map(|pair| [pair[0].code, pair[1].code])
}
