//! What a VST3 plugin may call in its host about its parameters and its project.

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use vst3::Class;
use vst3::Steinberg::Vst::{
    IComponentHandler, IComponentHandler2, IComponentHandler2Trait, IComponentHandlerTrait,
};
use vst3::Steinberg::{FIDString, TBool, kNotImplemented, kResultOk, tresult};

use crate::events::{Edit, Event};
use crate::instance::Mailbox;

pub struct Handler(pub Arc<Mailbox>);

impl Handler {
    fn record(&self, edit: Edit) -> tresult {
        self.0.expect_main_thread();
        self.0.edits.lock().unwrap().push(edit);
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: u32) -> tresult {
        self.record(Edit::Begin(id))
    }

    /// In VST3 it is the host that takes an edit to the processor.
    unsafe fn performEdit(&self, id: u32, value: f64) -> tresult {
        self.0.next_block.lock().unwrap().push(Event::Value(id, value));
        self.record(Edit::Value(id, value))
    }

    unsafe fn endEdit(&self, id: u32) -> tresult {
        self.record(Edit::End(id))
    }

    unsafe fn restartComponent(&self, _: i32) -> tresult {
        kResultOk
    }
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        self.0.expect_main_thread();
        self.0.is_dirty.store(is_dirty != 0, SeqCst);
        kResultOk
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}
