//! A grammar, with what each algorithm works out from it once and then keeps.

use cfgenum_numbering::basics::error::Error;
use cfgenum_numbering::grammar::{Attachment, CoreGrammar};
use cfgenum_numbering::orders::compact::CompactOrder;
use cfgenum_numbering::orders::index::IndexOrder;
use cfgenum_numbering::orders::size::SizeOrder;
use std::sync::{Arc, OnceLock};

pub struct Engines {
    pub grammar: Arc<CoreGrammar>,
    pub index_order: Arc<IndexOrder>,
    size_order: OnceLock<Result<Arc<SizeOrder>, Error>>,
    compact_order: OnceLock<CompactOrder>,
    /// The runtime makes it.
    pub generator: OnceLock<Box<dyn Attachment>>,
}

/// Engines, or why there are none. Orders keep the error, and return it when they are used.
pub type Built = Result<Arc<Engines>, Error>;

impl Engines {
    pub fn new(grammar: CoreGrammar) -> Arc<Self> {
        let grammar = Arc::new(grammar);
        let index_order = Arc::new(IndexOrder::new(grammar.clone()));
        Arc::new(Self {
            grammar,
            index_order,
            size_order: OnceLock::new(),
            compact_order: OnceLock::new(),
            generator: OnceLock::new(),
        })
    }

    pub fn size_order(&self) -> Result<&Arc<SizeOrder>, Error> {
        let order = self.size_order.get_or_init(|| SizeOrder::new(self.index_order.clone()).map(Arc::new));
        order.as_ref().map_err(Error::clone)
    }

    pub fn compact_order(&self) -> &CompactOrder {
        self.compact_order.get_or_init(|| CompactOrder::new(self.index_order.clone()))
    }
}
