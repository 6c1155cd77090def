//! Compact order as docs/numbering.md gives it, with the whole number in hand at each step.

use super::{Node, Plain};
use cfgenum::BigUint;

/// The number is `window + range · rest`.
struct Stack {
    window: BigUint,
    range: BigUint,
    rest: BigUint,
}

impl Stack {
    fn new(index: BigUint) -> Self {
        Self { window: BigUint::ZERO, range: BigUint::ONE, rest: index }
    }

    fn widen_for(&mut self, needed: &BigUint) {
        while self.range.bits() <= needed.bits() + 64 {
            self.window += &self.range * (&self.rest % (BigUint::ONE << 4096));
            self.range <<= 4096;
            self.rest >>= 4096;
        }
    }

    fn modpop(&mut self, base: BigUint) -> BigUint {
        self.widen_for(&base);
        let digit = &self.window % &base;
        self.window /= &base;
        self.range = (&self.range - &digit + &base - 1u8) / &base;
        digit
    }

    fn if_below(&mut self, count: &BigUint) -> Option<BigUint> {
        self.widen_for(count);
        let number = &self.window + &self.range * &self.rest;
        if number < *count {
            return Some(number);
        }
        (self.window, self.rest) = ((&number - count) % &self.range, (&number - count) / &self.range);
        None
    }
}

impl Plain {
    pub fn compact_tree(&self, z: BigUint) -> Node {
        if self.counts[0].is_some() {
            return self.tree(0, z, &[]);
        }
        self.part(0, true, &mut Stack::new(z))
    }

    fn part(&self, symbol: usize, is_last: bool, stack: &mut Stack) -> Node {
        if let Some(count) = self.counts[symbol].clone().filter(|count| count.bits() <= 64) {
            return self.tree(symbol, stack.modpop(count), &[]);
        }
        let (rules, mut order) = (&self.rules[symbol], self.order(symbol));
        if is_last {
            let finite = order.iter().filter_map(|&rule| Some((rule, self.product(&rules[rule])?)));
            let (modest, huge): (Vec<_>, Vec<_>) = finite.partition(|(_, count)| count.bits() <= 512);
            for (rule, count) in modest {
                if let Some(mut z) = stack.if_below(&count) {
                    let children = rules[rule].iter().map(|&field| {
                        let count = self.counts[field].as_ref().unwrap();
                        let digit = &z % count;
                        z /= count;
                        self.tree(field, digit, &[])
                    });
                    return Node { symbol, rule, children: children.collect() };
                }
            }
            for (rule, count) in huge {
                let z = &stack.window + &stack.range * &stack.rest;
                if z < 2u8 * &count && !z.bit(0) {
                    let fields = rules[rule].iter().zip(self.field_indices(&rules[rule], z / 2u8));
                    return Node {
                        symbol,
                        rule,
                        children: fields.map(|(&field, z)| self.tree(field, z, &[])).collect(),
                    };
                }
                *stack = Stack::new(if z < 2u8 * &count { z / 2u8 } else { z - count });
            }
            order.retain(|&rule| self.product(&rules[rule]).is_none());
        }
        let rule = order[usize::try_from(stack.modpop(order.len().into())).unwrap()];
        let fields = &rules[rule];
        let mut places: Vec<usize> = (0..fields.len()).collect();
        places.sort_by_key(|&place| self.counts[fields[place]].is_none());
        let mut children = vec![None; fields.len()];
        for &place in &places {
            children[place] = Some(self.part(fields[place], is_last && Some(&place) == places.last(), stack));
        }
        Node { symbol, rule, children: children.into_iter().flatten().collect() }
    }
}
