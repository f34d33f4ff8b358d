//! Counts the allocations of the current thread.
#![expect(unsafe_code, reason = "an allocator is unsafe to implement")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use dlgc_vm::{Engine, Linker, Pack, Session, Step};

use crate::assembler::*;
use crate::samples::ferry;

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller keeps the contract of `alloc`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the contract of `dealloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn allocations(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

#[test]
fn whole_talks_allocate_nothing_after_the_first() {
    for engine in [Engine::Interpreter, Engine::Jit] {
        let mut linker = Linker::new(&Pack::load(ferry().to_bytes()).unwrap());
        linker.engine(engine).bind("HasGold", |(): &mut (), price: i32| price < 9).unwrap();
        let mut session = Session::new(&linker.link(), 0);
        let mut read = 0;
        let mut talk = || {
            session.set("gold", 5).unwrap();
            session.start("ferry").unwrap();
            loop {
                match session.step(&mut ()).unwrap() {
                    Step::Line(line) => read += line.text().len() + line.speaker().len(),
                    Step::Call(call) => {
                        read += call.args().map(|arg| arg.as_str().unwrap().len()).sum::<usize>()
                    }
                    Step::Menu(menu) => {
                        read += menu.choices().map(|choice| choice.text().len()).sum::<usize>();
                        session.choose(0).unwrap();
                    }
                    Step::End(_) => break,
                }
            }
        };
        assert!(allocations(&mut talk) > 0, "the first talk builds the indices of names");
        assert_eq!(allocations(|| (0..1000).for_each(|_| talk())), 0);
        assert_eq!(session.get("trips"), Some(1001.into()));
        assert_eq!(read, 1001 * (32 + 4 + 13 + 12 + 8 + 14 + 4));
    }
}

#[test]
fn opening_allocates_nothing_per_record() {
    let opening = |lines: usize| {
        let mut asm = Assembler::new();
        for _ in 0..lines {
            let passage = asm.declare();
            asm.line("line", passage);
        }
        let bytes = asm.finish().to_bytes();
        allocations(|| drop(Pack::load(bytes).unwrap()))
    };
    assert_eq!(opening(1), opening(300));
}
