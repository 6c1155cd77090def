//! biodivine-lib-bdd, whose diagrams are arenas of nodes: one that it validates must obey logic.

use biodivine_lib_bdd::{Bdd, ValuationsOfClauseIterator as Valuations};
use cfgenum::{Serde, Subset};

fn main() {
    let is_valid = |bdd: &Serde<Bdd>| bdd.validate().is_ok() && bdd.num_vars() <= 8;
    cfgenum_foreign::search(Subset::new(), is_valid, |bdd| {
        let models = Valuations::new_unconstrained(bdd.num_vars()).filter(|values| bdd.eval_in(values)).count();
        match bdd.sat_valuations().take(1_000).count() {
            listed if listed != models => Err(format!("it lists {listed} of its {models} models")),
            _ if bdd.exact_cardinality() != models.into() => Err("it miscounts its models".to_owned()),
            _ if !bdd.and(&bdd.not()).is_false() => Err("it meets its negation".to_owned()),
            _ => Ok(()),
        }
    });
}
