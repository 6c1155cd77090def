//! Runs an `async` property that needs no particular runtime.

use std::sync::Arc;
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};

/// The `runtime` of a test that names none.
#[doc(hidden)]
pub struct ThisThread;

struct Unparker(Thread);

impl Wake for Unparker {
    fn wake(self: Arc<Self>) {
        self.0.unpark();
    }
}

impl ThisThread {
    pub fn block_on<F: Future>(&self, future: F) -> F::Output {
        let (waker, mut future) = (Waker::from(Arc::new(Unparker(thread::current()))), std::pin::pin!(future));
        loop {
            match future.as_mut().poll(&mut Context::from_waker(&waker)) {
                Poll::Ready(output) => return output,
                Poll::Pending => thread::park(),
            }
        }
    }
}
