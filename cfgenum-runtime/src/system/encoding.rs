//! Reads a text file as editors save it.

/// Bytes that are no text in any encoding that can be told from the file itself.
pub(crate) struct Undecodable {
    /// The text up to the first of them.
    pub before: String,
    pub encoding: &'static str,
}

fn from_units(
    characters: impl Iterator<Item = Option<char>>,
    is_whole: bool,
    encoding: &'static str,
) -> Result<String, Undecodable> {
    let mut text = String::new();
    for character in characters.chain((!is_whole).then_some(None)) {
        let Some(character) = character else { return Err(Undecodable { before: text, encoding }) };
        text.push(character);
    }
    Ok(text)
}

/// Takes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
pub(crate) fn decode_text(bytes: &[u8]) -> Result<String, Undecodable> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (units, rest) = bytes.as_chunks();
        from_units(char::decode_utf16(units.iter().copied().map(unit)).map(Result::ok), rest.is_empty(), "UTF-16")
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let (units, rest) = bytes.as_chunks();
        from_units(units.iter().copied().map(unit).map(char::from_u32), rest.is_empty(), "UTF-32")
    };
    let text = match bytes {
        [_, _, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0, 0, ..] => utf32(u32::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8(bytes.to_vec()).map_err(|error| Undecodable {
            before: String::from_utf8_lossy(&bytes[..error.utf8_error().valid_up_to()]).into_owned(),
            encoding: "UTF-8",
        }),
    }?;
    Ok(text.trim_start_matches('\u{feff}').to_owned())
}
