//! From a derivation to its index.

use super::digits::DigitWriter;
use super::{Allotment, CompactOrder, FiniteRule, LEAF_BASE, NIL_OR_CONS, Position, exactly};
use crate::basics::error::Refusal;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::basics::sorting::sort_by;
use crate::basics::stack::with_stack_room;
use crate::grammar::derivation::Token;
use crate::grammar::outline::Outlined;
use crate::grammar::variants::Variant;
use crate::grammar::{EntryOrder, Shape};
use crate::orders::index::Buffers;
use crate::orders::key_codes::KeyCodes;

struct Encoder<'a> {
    order: &'a CompactOrder,
    value: &'a Outlined,
    limits: &'a Limits,
    digits: DigitWriter,
    buffers: Buffers,
}

/// An item of a list or the value of a key, by its place in the outline.
struct Item {
    key: Option<Natural>,
    place: usize,
}

impl CompactOrder {
    pub fn encode(&self, tokens: Vec<Token>, limits: &Limits) -> Result<Natural, Refusal> {
        let value = &Outlined::new(self.grammar(), tokens);
        Encoder { order: self, value, limits, digits: DigitWriter::default(), buffers: Buffers::default() }.whole(0)
    }
}

impl Encoder<'_> {
    fn whole(&mut self, place: usize) -> Result<Natural, Refusal> {
        self.number_written_by(|this| this.part(place, Position::Last))
    }

    fn number_written_by(&mut self, write: impl FnOnce(&mut Self) -> Result<(), Refusal>) -> Result<Natural, Refusal> {
        let outer = std::mem::take(&mut self.digits);
        write(self)?;
        let index = std::mem::replace(&mut self.digits, outer).finish();
        if index.bits() <= self.limits.index_bits { Ok(index) } else { Err(Refusal::IndexBits) }
    }

    fn by_index(&mut self, place: usize) -> Result<Natural, Refusal> {
        let (node, tokens) = (self.value.outline[place].node, self.value.tokens_at(place));
        self.order.index_order.encode(node, tokens, self.limits, &mut self.buffers)
    }

    fn part(&mut self, place: usize, position: Position) -> Result<(), Refusal> {
        let (order, node) = (self.order, self.value.outline[place].node);
        if position == Position::Last && order.is_in_index_order(node) {
            return self.by_index(place).map(|index| self.digits.rest(index));
        }
        if let Some(base) = order.base_of(node) {
            return self.by_index(place).map(|index| self.digits.digit(index, base));
        }
        with_stack_room(|| match &order.grammar()[node].shape {
            Shape::Leaf(_) => self.by_index(place).map(|index| self.endless(index, position)),
            Shape::Choice(_) if position == Position::Last => self.last_choice(place),
            Shape::Choice(choice) => self.choice(place, &choice.order, position),
            Shape::List { .. } | Shape::Map { .. } => self.collection(place, position),
        })
    }

    fn endless(&mut self, number: Natural, position: Position) {
        if position == Position::Last {
            return self.digits.rest(number);
        }
        let mut borrow = 0;
        let mut bytes = number.big().to_bytes_le();
        while bytes.pop_if(|byte| *byte == 0).is_some() {}
        for (place, byte) in bytes.iter().enumerate() {
            let digit = i16::from(*byte) - borrow - 1;
            if digit >= 0 || place + 1 < bytes.len() {
                self.digits.digit(Natural::ONE, &NIL_OR_CONS);
                self.digits.digit(Natural::Word((digit as u8).into()), &LEAF_BASE);
            }
            borrow = i16::from(digit < 0);
        }
        self.digits.digit(Natural::ZERO, &NIL_OR_CONS);
    }

    fn last_choice(&mut self, place: usize) -> Result<(), Refusal> {
        let (order, outline, taken) = (self.order, &self.value.outline, self.value.tokens_at(place)[0] as usize);
        let (node, rules) = (outline[place].node, &order.rules[outline[place].node.position()]);
        for FiniteRule { rule, count } in &rules.finite {
            if *rule == taken {
                let bases =
                    order.grammar()[node].shape.children(taken).map(|field| exactly(&order.grammar()[field].count));
                let digits = self.fields_by_index(place)?.into_iter().rev().zip(bases.rev());
                self.digits.rest(digits.fold(Natural::ZERO, |later, (digit, base)| later * base + &digit));
                return Ok(());
            }
            self.digits.pass(exactly(count));
        }
        if rules.huge.is_empty() {
            return self.choice(place, &rules.infinite, Position::Last);
        }
        let passed = rules.huge.iter().take_while(|huge| huge.rule != taken).count();
        let number = match rules.huge.get(passed) {
            Some(own) => {
                let (variant, fields) = (Variant { node, rule: taken }, self.fields_by_index(place)?);
                own.number_of(Allotment::Own(order.index_order.join_fields(variant, fields, self.limits)?))
            }
            None => self.number_written_by(|this| this.choice(place, &rules.infinite, Position::Last))?,
        };
        self.digits
            .rest(rules.huge[..passed].iter().rfold(number, |number, huge| huge.number_of(Allotment::Later(number))));
        Ok(())
    }

    fn fields_by_index(&mut self, place: usize) -> Result<Vec<Natural>, Refusal> {
        self.value.outline.children(place).map(|field| self.by_index(field)).collect()
    }

    fn choice(&mut self, place: usize, rules: &[usize], position: Position) -> Result<(), Refusal> {
        let (order, outline, taken) = (self.order, &self.value.outline, self.value.tokens_at(place)[0] as usize);
        let digit = rules.iter().position(|rule| *rule == taken).expect("a rule that has a value is in order");
        self.digits.digit(digit.into(), &rules.len().into());

        let (infinite, finite): (Vec<usize>, Vec<usize>) =
            outline.children(place).partition(|field| order.is_infinite(outline[*field].node));
        finite
            .iter()
            .chain(&infinite)
            .try_for_each(|field| self.part(*field, position.if_final(Some(field) == infinite.last())))
    }

    fn collection(&mut self, place: usize, position: Position) -> Result<(), Refusal> {
        let (order, node) = (self.order, self.value.outline[place].node);
        let (shape, children) = (&order.grammar()[node].shape, self.value.outline.children(place).collect::<Vec<_>>());
        let items = children.chunks(shape.arity(1)).map(|parts| match *parts {
            [key, place] => Ok(Item { key: Some(self.whole(key)?), place }),
            _ => Ok(Item { key: None, place: parts[0] }),
        });
        let (mut items, mut codes) = (items.collect::<Result<Vec<_>, _>>()?, KeyCodes::new(shape.entry_order()));
        if shape.entry_order() == EntryOrder::Ignored {
            sort_by(&mut items, |left, right| left.key.cmp(&right.key));
        }
        let (len, has_infinite_items) = (items.len(), order.is_infinite(shape.child(1, shape.arity(1) - 1)));
        for (taken, Item { key, place }) in items.into_iter().enumerate() {
            match position {
                _ if taken < shape.len().min => {}
                Position::Inner => self.digits.digit(Natural::ONE, &NIL_OR_CONS),
                Position::Last => self.digits.pass(&Natural::ONE),
            }
            if let Some(key) = key {
                match (order.key_base(node, &codes, taken), codes.code_of(key)?) {
                    (Some(base), code) => self.digits.digit(code, &base),
                    (None, code) if has_infinite_items => self.endless(code, Position::Inner),
                    (None, code) => {
                        self.part(place, Position::Inner)?;
                        self.endless(code, position.if_final(shape.len().max == Some(taken + 1)));
                        continue;
                    }
                }
            }
            self.part(place, position.if_final(has_infinite_items && !order.has_room(node, &codes, taken + 1)))?;
        }
        // The last part ends with the number at 0, which needs no step.
        if position == Position::Inner && order.has_room(node, &codes, len) {
            self.digits.digit(Natural::ZERO, &NIL_OR_CONS);
        }
        Ok(())
    }
}
