//! The cost of silence, and of input so faint that it slows a processor down.

use crate::contenders::{Contender, race};

pub fn run() {
    println!("The bundle's CPU against the same settings playing noise.\n");
    println!("| grain | block | silence | subnormal input |\n|---|---|---|---|");
    for (grain, block) in [("120 ms", 64), ("120 ms", 256), ("120 ms", 1024), ("1.5 s", 256)] {
        let mut contenders = [1.0, 0.0, 1e-39].map(|scale| {
            let mut contender = Contender::bundle(&[("Grain", grain)], block);
            contender.cost();
            contender.input.iter_mut().flatten().for_each(|sample| *sample *= scale);
            // The tail passes.
            contender.cost();
            contender
        });
        let costs = race(&mut contenders, 15);
        println!("| {grain} | {block} | {:.2} | {:.2} |", costs[1] / costs[0], costs[2] / costs[0]);
    }
}
