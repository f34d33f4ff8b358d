//! Talks to the ferrywoman, and keeps a save in a file: `harbour-player harbour.dpk game.sav`.

use dlgc_vm::{Linker, Pack, Session, Step};

struct Game {
    gold: i32,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, pack, save]: [String; 3] =
        Vec::from_iter(std::env::args()).try_into().or(Err("usage: PACK SAVE"))?;
    let mut linker = Linker::new(&Pack::load(std::fs::read(pack)?)?);
    linker.bind("GiveGoldForce", |game: &mut Game, amount: i32| game.gold += amount)?;

    let (mut game, mut session) = (Game { gold: 0 }, Session::new(&linker.link(), 42));
    if let Ok(bytes) = std::fs::read(&save) {
        session.load(&bytes)?;
    }
    session.start("maren")?;
    loop {
        match session.step(&mut game)? {
            Step::Line(line) => println!("{}", line.text()),
            Step::Menu(menu) => {
                menu.choices().for_each(|choice| println!("> {}", choice.text()));
                session.choose(0)?;
            }
            Step::Call(_) => {}
            Step::End(_) => break,
        }
    }
    println!("gold {}, quest {}", game.gold, session.get("global.lantern").ok_or("no such cell")?);
    Ok(std::fs::write(save, session.save())?)
}
