//! The desktop's way of driving the engine and the jobs: a thread for each, with channels to the window.

use std::{
    sync::{
        Arc,
        atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
        mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError},
    },
    time::Duration,
};

use super::{
    Event, Request, Wake,
    engine::{Engine, NextPoll},
};
use crate::{
    error::{Error, Result},
    progress::guarded,
    task::{self, Task, system_clock},
};

/// A pool with a thread for each core. The engine and each job have one, so that the system shares
/// the cores between them and none waits for another.
fn own_pool(name: &'static str) -> Result<rayon::ThreadPool> {
    let builder = rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    builder.thread_name(move |index| format!("{name}-{index}")).build().map_err(Error::other)
}

/// The window's end of the engine's channels. Dropping it ends the thread.
pub struct Worker {
    requests: Sender<Request>,
    events: Receiver<Event>,
}

impl Worker {
    pub fn spawn(wake: Wake) -> Result<Self> {
        let (requests, inbox) = mpsc::channel();
        let (outbox, events) = mpsc::channel();
        let pool = own_pool("solver")?;
        let run = move || pool.install(move || serve(&inbox, &outbox, &wake));
        std::thread::Builder::new().name("worker".into()).spawn(run).map_err(Error::other)?;
        Ok(Self { requests, events })
    }

    pub fn send(&self, request: Request) {
        // The thread outlives its channel, so this cannot fail.
        let _ = self.requests.send(request);
    }

    pub fn next_event(&self) -> Option<Event> {
        self.events.try_recv().ok()
    }
}

fn serve(inbox: &Receiver<Request>, outbox: &Sender<Event>, wake: &Wake) {
    let mut engine = Engine::new();
    let mut next_poll = NextPoll::OnRequest;
    loop {
        let sleep = match next_poll {
            NextPoll::AtOnce => Duration::ZERO,
            NextPoll::After(pause) => pause,
            NextPoll::OnRequest => Duration::MAX,
        };
        match inbox.recv_timeout(sleep) {
            Ok(first) => engine.receive([first].into_iter().chain(inbox.try_iter()).collect(), &system_clock),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return,
        }
        next_poll = engine.poll(&system_clock);
        for event in engine.take_events() {
            // If the window has gone, the next look at the inbox ends the thread.
            let _ = outbox.send(event);
            wake();
        }
    }
}

/// Tasks that are being polled side by side. Dropping this stops them, and does not wait.
pub struct TaskThread<T> {
    shared: Arc<Shared>,
    results: Receiver<Result<T>>,
    began: Duration,
}

#[derive(Default)]
struct Shared {
    /// The bits of the share that is done.
    done: AtomicU64,
    is_stopped: AtomicBool,
}

impl<T: Send + 'static> TaskThread<T> {
    pub fn spawn(tasks: Vec<Task<T>>, wake: Wake) -> Result<Self> {
        let (sender, results) = mpsc::channel();
        let own = Self { shared: Arc::default(), results, began: system_clock() };
        let shared = own.shared.clone();
        let run = move || {
            let progress = |done: f64| {
                shared.done.store(done.to_bits(), Relaxed);
                if shared.is_stopped.load(Relaxed) { Err(Error::other("cancelled")) } else { Ok(()) }
            };
            let deliver = |result| {
                // If nobody listens any more, the tasks have been stopped too.
                let _ = sender.send(result);
                wake();
                Ok(())
            };
            let outcome = guarded(|| {
                own_pool("job")?.install(|| task::finish_side_by_side(tasks, &progress, &deliver))
            });
            if let Err(fault) = outcome
                && !shared.is_stopped.load(Relaxed)
            {
                let _ = sender.send(Err(fault));
            }
            // Closing the channel tells the window that all is over.
            drop(sender);
            wake();
        };
        std::thread::Builder::new().spawn(run).map_err(Error::other)?;
        Ok(own)
    }

    /// Adds the results that have come to `results`. Returns whether more may follow.
    pub fn collect(&self, results: &mut Vec<Result<T>>) -> bool {
        loop {
            match self.results.try_recv() {
                Ok(result) => results.push(result),
                Err(TryRecvError::Empty) => return true,
                Err(TryRecvError::Disconnected) => return false,
            }
        }
    }
}

impl<T> TaskThread<T> {
    pub fn done(&self) -> f64 {
        f64::from_bits(self.shared.done.load(Relaxed))
    }

    pub fn elapsed(&self) -> Duration {
        system_clock() - self.began
    }

    /// Each task stops after its present poll.
    pub fn stop(&self) {
        self.shared.is_stopped.store(true, Relaxed);
    }

    pub fn is_stopped(&self) -> bool {
        self.shared.is_stopped.load(Relaxed)
    }
}

impl<T> Drop for TaskThread<T> {
    fn drop(&mut self) {
        self.stop();
    }
}
