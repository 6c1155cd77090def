//! From an index to a derivation.

use super::digits::DigitReader;
use super::{Allotment, CompactOrder, FiniteRule, LEAF_BASE, NIL_OR_CONS, Position, exactly};
use crate::basics::error::Refusal;
use crate::basics::integerized_stack::IntegerizedStack;
use crate::basics::limits::Limits;
use crate::basics::number::Natural;
use crate::basics::stack::with_stack_room;
use crate::grammar::derivation::{Token, push_leaf};
use crate::grammar::variants::Variant;
use crate::grammar::{NodeId, Shape};
use crate::orders::index::{Buffers, Room};
use crate::orders::key_codes::KeyCodes;
use num_bigint::BigUint;
use std::collections::VecDeque;

struct Decoder<'a> {
    order: &'a CompactOrder,
    digits: DigitReader,
    room: Room,
    buffers: Buffers,
}

impl CompactOrder {
    /// Appends the derivation of value `index` of the root, which must have one.
    pub fn decode(&self, index: Natural, limits: &Limits, tokens: &mut Vec<Token>) -> Result<(), Refusal> {
        let (digits, room) = (DigitReader::new(Natural::ZERO), Room::new(limits)?);
        Decoder { order: self, digits, room, buffers: Buffers::default() }.whole(self.grammar().root, index, tokens)
    }
}

impl Decoder<'_> {
    /// A part that has a number to itself: the root, or a key.
    fn whole(&mut self, node: NodeId, index: Natural, tokens: &mut Vec<Token>) -> Result<(), Refusal> {
        let outer = std::mem::replace(&mut self.digits, DigitReader::new(index));
        self.part(node, Position::Last, tokens)?;
        if std::mem::replace(&mut self.digits, outer).rest().is_zero() { Ok(()) } else { Err(Refusal::VastEnd) }
    }

    fn by_index(&mut self, node: NodeId, index: Natural, tokens: &mut Vec<Token>) -> Result<(), Refusal> {
        self.order.index_order.decode(node, index, &mut self.room, &mut self.buffers, tokens)
    }

    fn charge(&mut self, nodes: usize) -> Result<(), Refusal> {
        self.room.nodes = self.room.nodes.checked_sub(nodes).ok_or(Refusal::Nodes)?;
        Ok(())
    }

    fn part(&mut self, node: NodeId, position: Position, tokens: &mut Vec<Token>) -> Result<(), Refusal> {
        let (order, shape) = (self.order, &self.order.grammar()[node].shape);
        if position == Position::Last && order.is_in_index_order(node) {
            let index = self.digits.rest();
            return self.by_index(node, index, tokens);
        }
        if let Some(base) = order.base_of(node) {
            let index = self.digits.digit(base);
            return self.by_index(node, index, tokens);
        }
        let levels = usize::from(shape.is_derived());
        self.room.depth = self.room.depth.checked_sub(levels).ok_or(Refusal::Depth)?;
        with_stack_room(|| match shape {
            Shape::Leaf(_) => {
                push_leaf(tokens, &self.endless(position));
                Ok(())
            }
            Shape::Choice(_) if position == Position::Last => self.last_choice(node, tokens),
            Shape::Choice(choice) => self.choice(node, &choice.order, position, tokens),
            Shape::List { .. } | Shape::Map { .. } => self.collection(node, position, tokens),
        })?;
        self.room.depth += levels;
        Ok(())
    }

    /// A list of digits from 1 to 256, least significant first.
    fn endless(&mut self, position: Position) -> Natural {
        if position == Position::Last {
            return self.digits.rest();
        }
        let mut bytes = Vec::new();
        while !self.digits.digit(&NIL_OR_CONS).is_zero() {
            bytes.push(self.digits.digit(&LEAF_BASE).saturating_usize() as u8);
        }
        (BigUint::from_bytes_le(&bytes) + BigUint::from_bytes_le(&vec![1; bytes.len()])).into()
    }

    /// A choice that must use up the number.
    fn last_choice(&mut self, node: NodeId, tokens: &mut Vec<Token>) -> Result<(), Refusal> {
        let (order, rules) = (self.order, &self.order.rules[node.position()]);
        for &FiniteRule { rule, ref count } in &rules.finite {
            let Some(index) = self.digits.rest_if_below(exactly(count)) else { continue };
            let mut stack = IntegerizedStack::of(index);
            let fields = order.grammar()[node].shape.children(rule);
            let digits = fields.map(|field| stack.pop_below(exactly(&order.grammar()[field].count))).collect();
            return self.finite_rule(Variant { node, rule }, digits, tokens);
        }
        for huge in &rules.huge {
            match huge.allotment_of(self.digits.rest()) {
                Allotment::Own(index) => {
                    let variant = Variant { node, rule: huge.rule };
                    return self.finite_rule(variant, order.index_order.split_fields(variant, index), tokens);
                }
                Allotment::Later(number) => self.digits = DigitReader::new(number),
            }
        }
        self.choice(node, &rules.infinite, Position::Last, tokens)
    }

    fn finite_rule(&mut self, variant: Variant, indices: Vec<Natural>, tokens: &mut Vec<Token>) -> Result<(), Refusal> {
        tokens.push(variant.rule as Token);
        self.charge(indices.len())?;
        let fields = self.order.grammar()[variant.node].shape.children(variant.rule);
        fields.zip(indices).try_for_each(|(field, index)| self.by_index(field, index, tokens))
    }

    /// A digit picks one of `rules`.
    fn choice(
        &mut self,
        node: NodeId,
        rules: &[usize],
        position: Position,
        tokens: &mut Vec<Token>,
    ) -> Result<(), Refusal> {
        let (order, shape) = (self.order, &self.order.grammar()[node].shape);
        let rule = rules[self.digits.digit(&rules.len().into()).saturating_usize()];
        let fields = shape.children(rule);
        tokens.push(rule as Token);
        self.charge(fields.len())?;

        // Finite fields take their digits first, since the last infinite one may use up the number.
        let mut finite_parts = VecDeque::new();
        for field in fields.clone().filter(|field| !order.is_infinite(*field)) {
            finite_parts.push_back(self.apart(field)?);
        }
        let last = fields.clone().rposition(|field| order.is_infinite(field));
        for (place, field) in fields.enumerate() {
            if order.is_infinite(field) {
                self.part(field, position.if_final(Some(place) == last), tokens)?;
            } else {
                tokens.extend(finite_parts.pop_front().unwrap_or_default());
            }
        }
        Ok(())
    }

    fn apart(&mut self, node: NodeId) -> Result<Vec<Token>, Refusal> {
        let mut tokens = Vec::new();
        self.part(node, Position::Inner, &mut tokens).map(|()| tokens)
    }

    fn collection(&mut self, node: NodeId, position: Position, tokens: &mut Vec<Token>) -> Result<(), Refusal> {
        let (order, shape) = (self.order, &self.order.grammar()[node].shape);
        let (start, mut taken, mut codes) = (tokens.len(), 0, KeyCodes::new(shape.entry_order()));
        tokens.push(0);
        while order.has_room(node, &codes, taken) && (taken < shape.len().min || self.goes_on(position)) {
            self.charge(shape.arity(1))?;
            let item = shape.child(1, shape.arity(1) - 1);
            if let Shape::Map { key, .. } = *shape {
                let base = order.key_base(node, &codes, taken);
                // An endless key may be the last infinite part, so a finite value goes before it.
                let early_value = (base.is_none() && !order.is_infinite(item)).then(|| self.apart(item)).transpose()?;
                let code = match base {
                    Some(base) => self.digits.digit(&base),
                    None => {
                        self.endless(position.if_final(early_value.is_some() && shape.len().max == Some(taken + 1)))
                    }
                };
                self.whole(key, codes.key_of(code), tokens)?;
                if let Some(value) = early_value {
                    tokens.extend(value);
                    taken += 1;
                    continue;
                }
            }
            taken += 1;
            self.part(
                item,
                position.if_final(order.is_infinite(item) && !order.has_room(node, &codes, taken)),
                tokens,
            )?;
        }
        tokens[start] = taken as Token;
        Ok(())
    }

    fn goes_on(&mut self, position: Position) -> bool {
        match position {
            Position::Inner => !self.digits.digit(&NIL_OR_CONS).is_zero(),
            Position::Last => self.digits.rest_if_below(&Natural::ONE).is_none(),
        }
    }
}
