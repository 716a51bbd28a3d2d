//! Stands in for a browser, whose workers are sent everything as bytes.

use super::sharing::{Plain, Shared};
use super::{Context, Experiment};
use crate::error::Result;
use crate::host::threads::{Cancel, see_through};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;

#[derive(Default)]
pub struct Workers {
    cancel: Cancel,
    /// The kinds of part that they have been sent.
    pub kinds: RefCell<BTreeSet<String>>,
}

fn sent<T: Plain>(value: &T) -> T {
    postcard::from_bytes(&postcard::to_allocvec(value).unwrap()).unwrap()
}

impl Workers {
    pub fn perform<E: Experiment>(&self, experiment: E) -> E::Findings {
        see_through(experiment.run(self, |_| {})).unwrap()
    }
}

impl Context for Workers {
    fn cancel(&self) -> &Cancel {
        &self.cancel
    }

    fn workers(&self) -> usize {
        3
    }

    async fn share<Whole: Shared>(
        &self,
        whole: &Whole,
        parts: impl Iterator<Item = Range<u64>> + Send,
        mut consume: impl FnMut(Whole::Done),
    ) -> Result<()> {
        self.kinds.borrow_mut().insert(format!("{:?}", Whole::KIND));
        for part in parts {
            consume(sent(&sent(whole).work(part, &self.cancel)?));
        }
        Ok(())
    }
}
