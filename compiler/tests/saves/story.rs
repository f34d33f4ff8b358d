//! A random dialog that can be written in each family, and edited as a patch would.

use std::fmt::Write;

use dlgc_compiler::{Format, Inputs};
use dlgc_fixtures::aurora::{self, Node};
use dlgc_fixtures::infinity::{self, reply, say};
use fastrand::Rng;

pub(crate) const FORMATS: [Format; 4] =
    [Format::Infinity, Format::Aurora, Format::Usdf, Format::Wuerstelstand];

#[derive(Clone, Debug)]
pub(crate) struct Story {
    /// In the order of the file. The first starts the talk.
    pub lines: Vec<Line>,
    ids: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub id: usize,
    pub text: String,
    /// At least two, so that every family shows a menu.
    pub choices: Vec<Choice>,
}

#[derive(Clone, Debug)]
pub(crate) struct Choice {
    pub id: usize,
    pub text: String,
    pub target: Option<usize>,
    /// It adds one to a counter, and tells the game.
    pub pays: bool,
}

fn sentence(rng: &mut Rng) -> String {
    let word = |_| (0..5).map(|_| rng.lowercase()).collect::<String>();
    (0..4).map(word).collect::<Vec<_>>().join(" ")
}

impl Story {
    pub(crate) fn new(rng: &mut Rng) -> Story {
        let mut story = Story { lines: Vec::new(), ids: 0 };
        for _ in 0..rng.usize(3..9) {
            story.add_line(rng);
        }
        for at in 0..story.lines.len() {
            (0..rng.usize(1..3)).for_each(|_| story.add_choice(at, rng));
        }
        story
    }

    pub(crate) fn line(&self, id: usize) -> &Line {
        &self.lines[self.position(id)]
    }

    fn position(&self, id: usize) -> usize {
        self.lines.iter().position(|line| line.id == id).unwrap()
    }

    fn add_line(&mut self, rng: &mut Rng) -> usize {
        self.ids += 1;
        let (id, at) = (self.ids, rng.usize(self.lines.len().min(1)..=self.lines.len()));
        self.lines.insert(at, Line { id, text: sentence(rng), choices: Vec::new() });
        (0..2).for_each(|_| self.add_choice(at, rng));
        id
    }

    /// Replies repeat all over a real dialog, though not within one menu.
    fn add_choice(&mut self, at: usize, rng: &mut Rng) {
        self.ids += 1;
        let target = (rng.u8(..5) > 0).then(|| self.lines[rng.usize(..self.lines.len())].id);
        let choices = &mut self.lines[at].choices;
        let stock = rng
            .choice(["Yes", "No", "Go on"])
            .filter(|text| rng.bool() && choices.iter().all(|it| it.text != *text));
        let text = stock.map_or_else(|| sentence(rng), str::to_owned);
        choices.insert(rng.usize(..=choices.len()), Choice { id: self.ids, text, target, pays: rng.bool() });
    }

    /// One edit that leaves the line `here`, and its choices, in the story.
    pub(crate) fn edit(&mut self, here: usize, rng: &mut Rng) {
        let at = rng.usize(..self.lines.len());
        let (id, choice) = (self.lines[at].id, rng.usize(..self.lines[at].choices.len()));
        match rng.u8(..6) {
            0 => self.lines[at].choices[choice].target = Some(self.add_line_keeping(id, rng)),
            1 => self.add_choice(at, rng),
            _ if id == here => {}
            2 => self.lines[at].text = sentence(rng),
            3 => self.lines[at].choices[choice].text = sentence(rng),
            4 if self.lines[at].choices.len() > 2 => _ = self.lines[at].choices.remove(choice),
            5 if at > 0 => {
                self.lines.remove(at);
                let choices = self.lines.iter_mut().flat_map(|line| &mut line.choices);
                choices.for_each(|choice| choice.target = choice.target.filter(|&target| target != id));
            }
            _ => {}
        }
    }

    /// Adds a line, and leaves the line `id` at its position.
    fn add_line_keeping(&mut self, id: usize, rng: &mut Rng) -> usize {
        let before = self.position(id);
        let added = self.add_line(rng);
        let after = self.position(id);
        self.lines.swap(before, after);
        added
    }

    /// The dialog is the only one of the inputs.
    pub(crate) fn write(&self, format: Format) -> Inputs {
        match format {
            Format::Infinity => self.infinity(),
            Format::Aurora => self.aurora(),
            Format::Usdf => self.usdf(),
            _ => self.wuerstelstand(),
        }
    }

    fn infinity(&self) -> Inputs {
        let states = self.lines.iter().enumerate().map(|(at, line)| {
            let state = say(&*line.text).with(line.choices.iter().map(|choice| {
                let mut reply = reply(&*choice.text);
                if choice.pays {
                    reply = reply.does(
                        "IncrementGlobal(\"paid\",\"GLOBAL\",1)\nPlaySound(\"coin\")\nGiveGoldForce(1)",
                    );
                }
                choice.target.into_iter().fold(reply, |reply, id| reply.goto(self.position(id) as u32))
            }));
            if at == 0 { state.when("True()") } else { state }
        });
        infinity::inputs([states.into()])
    }

    fn aurora(&self) -> Inputs {
        let (mut dlg, mut replies) = (aurora::Dlg::nwn().start(0), 0..);
        for line in &self.lines {
            dlg =
                dlg.entry(replies.by_ref().take(line.choices.len()).fold(Node::new(&*line.text), Node::link));
            for choice in &line.choices {
                let reply = Node::new(&*choice.text).run(if choice.pays { "pay" } else { "" });
                dlg = dlg
                    .reply(choice.target.into_iter().fold(reply, |it, id| it.link(self.position(id) as u32)));
            }
        }
        Inputs::new().file("talk.dlg", dlg.bytes())
    }

    fn usdf(&self) -> Inputs {
        let mut text = "namespace = \"ZDoom\";\nconversation { id = 1;\n".to_owned();
        for line in &self.lines {
            writeln!(text, "page {{ dialog = \"{}\"; goodbye = \"Bye\";", line.text).unwrap();
            for choice in &line.choices {
                let gift = if choice.pays { "giveitem = \"Coin\";" } else { "" };
                let next = choice.target.map_or("closedialog = true;".to_owned(), |id| {
                    format!("nextpage = {};", self.position(id) + 1)
                });
                writeln!(text, "choice {{ text = \"{}\"; {gift} {next} }}", choice.text).unwrap();
            }
            text += "}\n";
        }
        Inputs::new().file("talk.txt", text + "}\n")
    }

    fn wuerstelstand(&self) -> Inputs {
        let mut text = String::new();
        for line in &self.lines {
            writeln!(text, ":l{}\nKunde: {}", line.id, line.text).unwrap();
            text.extend(line.choices.iter().map(|choice| format!("Alt c{},{}\n", choice.id, choice.text)));
            text += "Menü\nEnde\n";
            for choice in &line.choices {
                let gift = if choice.pays { "Rechne [100]:[100]+1\nAktion 3\n" } else { "" };
                let next = choice.target.map_or("Ende".to_owned(), |id| format!("Sprung l{id}"));
                writeln!(text, ":c{}\n{gift}{next}", choice.id).unwrap();
            }
        }
        Inputs::new().file("TALK.BAT", text)
    }
}
