//! Strife conversations, as GZDoom runs a text lump.

use std::fmt::{self, Display};

use dlgc_compiler::{Inputs, Options};
use fastrand::Rng;

use crate::model::{Cell, Ending, Game, Kind, Next, Node, Purpose, Run, one_in, pick, some};

const DIALOGS: [&str; 2] = ["dialog01:1", "dialog01:2"];
/// The first cells are the counts of the lump's two items.
const FULL: usize = 2;
const SPECIAL: usize = 4;
const PAGE: usize = 5;
const QUEST_ITEM: &str = "QuestItem1";
const WEAPON: &str = "Pistol";

pub(crate) struct Lump {
    items: [&'static str; 2],
    /// The pages of all conversations lie in one array.
    pages: Vec<Page>,
    /// Where each conversation begins in it.
    roots: Vec<usize>,
}

struct Page {
    tests: Vec<Test>,
    link: usize,
    choices: Vec<Choice>,
}

struct Choice {
    has_text: bool,
    requires: Vec<Test>,
    excludes: Vec<Test>,
    costs: Vec<Test>,
    give: Option<usize>,
    special: bool,
    /// A yes-message, a no-message and a log entry.
    wordy: bool,
    next: i32,
    close: bool,
}

struct Test {
    item: Option<usize>,
    amount: i32,
}

/// Pages count from the speaker's root, from 1.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Show { speaker: usize },
    Take { speaker: usize, page: usize, choice: usize },
    Leave,
}

impl Game for Lump {
    type Place = Place;
    const BUDGET: u32 = 25_000;

    fn generate(rng: &mut Rng, purpose: Purpose) -> Lump {
        let test = |rng: &mut Rng| Test {
            item: (!one_in(rng, 12)).then(|| rng.usize(..2)),
            amount: pick(rng, &[-1, -1, 1, 1, 1, 2, 2, 0, -2]),
        };
        // A circle of links uses up a whole step budget, which takes long in a debug build.
        let may_spin = one_in(rng, if purpose == Purpose::Play { 4 } else { 400 });
        let (mut pages, mut roots) = (Vec::new(), Vec::new());
        for _ in 0..pick(rng, &[1, 1, 2]) {
            roots.push(pages.len());
            let count = rng.usize(1..=if purpose == Purpose::Play { 4 } else { 3 });
            let target = |rng: &mut Rng| if one_in(rng, 12) { count + 1 } else { rng.usize(0..=count) };
            let choice = |rng: &mut Rng| Choice {
                has_text: !one_in(rng, 12),
                requires: some(rng, &[0, 0, 1], test),
                excludes: some(rng, &[0, 0, 1], test),
                costs: some(rng, &[0, 0, 0, 1, 1, 2], test),
                give: one_in(rng, 3).then(|| rng.usize(..2)),
                special: one_in(rng, 10),
                wordy: rng.bool(),
                next: target(rng) as i32 * if one_in(rng, 6) { -1 } else { 1 },
                close: one_in(rng, 4),
            };
            pages.extend((1..=count).map(|number| Page {
                tests: some(rng, &[0, 0, 0, 1, 1, 2], test),
                link: Some(target(rng)).filter(|&link| link > number || may_spin).unwrap_or(0),
                choices: some(rng, &[0, 1, 1, 2, 2, 3], choice),
            }));
        }
        Lump { items: ["Coin", pick(rng, &[QUEST_ITEM, WEAPON, "Mug"])], pages, roots }
    }

    fn sources(&self) -> (Inputs, Options) {
        (Inputs::new().file("DIALOG01", self.to_string()), Options::default())
    }

    fn dialogs(&self) -> &[&'static str] {
        &DIALOGS[..self.roots.len()]
    }

    fn cells(&self) -> Vec<Cell> {
        let name = |family: &str, item: usize| format!("{family}.{}", self.items[item].to_lowercase());
        let choices = || self.pages.iter().flat_map(|page| &page.choices);
        let count = |item| {
            let is_taken =
                choices().flat_map(|choice| &choice.costs).any(|cost| self.taken(cost) == Some(item));
            let written = is_taken || choices().any(|choice| choice.give == Some(item));
            let values = if is_taken { 0..=7 } else { 0..=2 };
            Cell { saturates: !is_taken, ..Cell::new(name("item", item), written, values) }
        };
        let full = |item| Cell::new(name("full", item), false, 0..=1);
        let pages = DIALOGS
            .map(|dialog| Cell { kind: Kind::Page, ..Cell::new(format!("{dialog}/page"), true, 0..=9) });
        [count(0), count(1), full(0), full(1), Cell::unknown("special.80")].into_iter().chain(pages).collect()
    }

    fn start(&self, speaker: usize) -> Place {
        Place::Show { speaker }
    }

    fn step(&self, place: Place, run: &mut Run<'_>) -> Next<Place> {
        match place {
            Place::Show { speaker } => self.show(speaker, run),
            Place::Take { speaker, page, choice } => {
                self.take(speaker, &self.page(speaker, page).expect("it was shown").choices[choice], run)
            }
            Place::Leave => Next::End(Ending::Normal),
        }
    }
}

impl Lump {
    fn page(&self, speaker: usize, number: usize) -> Option<&Page> {
        self.pages.get(self.roots[speaker] + number - 1)
    }

    fn show(&self, speaker: usize, run: &mut Run<'_>) -> Next<Place> {
        let mut number = run.get(PAGE + speaker).max(1) as usize;
        // After more jumps than there are pages, the engine hangs.
        for _ in 0..=self.pages.len() {
            let Some(page) = self.page(speaker, number) else { return Next::End(Ending::Fault) };
            let is_tested = page.tests.first().is_some_and(|test| test.item.is_some());
            if is_tested && page.link > 0 && page.tests.iter().all(|test| has(test, run)) {
                number = page.link;
                continue;
            }
            let line = Node::new(DIALOGS[speaker], 'P', number);
            run.say(line);
            let mut menu = Vec::new();
            for (index, choice) in page.choices.iter().enumerate() {
                let is_allowed = choice.has_text && choice.requires.iter().all(|test| has(test, run));
                if is_allowed && !choice.excludes.iter().any(|test| has(test, run)) {
                    let take = Place::Take { speaker, page: number, choice: index };
                    menu.push((Node { choice: Some(index + 1), ..line }, take));
                }
            }
            menu.push((Node { choice: Some(0), ..line }, Place::Leave));
            return Next::Menu(menu, Some(Place::Leave));
        }
        Next::End(Ending::Hang)
    }

    fn take(&self, speaker: usize, choice: &Choice, run: &mut Run<'_>) -> Next<Place> {
        if !choice.costs.iter().all(|cost| has(cost, run)) {
            if choice.wordy && choice.costs[0].item.is_some() {
                run.event(format_args!("Message(no)"));
            }
            return Next::End(Ending::Normal);
        }
        let mut succeeds = choice.give.is_none_or(|item| self.give(item, run));
        if choice.special {
            run.forget_all();
            run.event(format_args!("Special(80,0,0,0,0,0)"));
            succeeds = succeeds || run.get(SPECIAL) != 0;
        }
        for (cost, item) in
            choice.costs.iter().filter_map(|cost| Some((cost, self.taken(cost).filter(|_| succeeds)?)))
        {
            let left = run.get(item) - cost.amount.abs();
            run.set(item, left.max(0));
        }
        if !succeeds {
            run.event(format_args!("Message(You have enough of that.)"));
        } else if choice.wordy {
            run.event(format_args!("Message(yes)"));
        }
        if choice.wordy {
            run.event(format_args!("Log(entry)"));
        }
        let number = choice.next.abs();
        if number == 0 {
            return Next::End(Ending::Normal);
        } else if self.page(speaker, number as usize).is_none() {
            return Next::End(Ending::Missing);
        }
        run.set(PAGE + speaker, if number == 1 { 0 } else { number });
        match (choice.next > 0, choice.close) {
            (true, false) | (false, true) => Next::Go(Place::Show { speaker }),
            (true, true) | (false, false) => Next::End(Ending::Normal),
        }
    }

    fn give(&self, item: usize, run: &mut Run<'_>) -> bool {
        let held = run.get(item);
        let is_refused = held > 0 && (self.items[item] == WEAPON || run.get(FULL + item) != 0);
        run.set(item, held + i32::from(!is_refused));
        !is_refused
    }

    /// The item that a cost takes away, if any.
    fn taken(&self, cost: &Test) -> Option<usize> {
        cost.item.filter(|&item| cost.amount != 0 && self.items[item] != QUEST_ITEM)
    }

    fn write_tests(&self, f: &mut fmt::Formatter<'_>, block: &str, tests: &[Test]) -> fmt::Result {
        tests.iter().try_for_each(|test| {
            let item = test.item.map(|item| format!("item = \"{}\"; ", self.items[item]));
            let amount = (test.amount != -1).then(|| format!("amount = {}; ", test.amount));
            write!(f, " {block} {{ {}{}}}", item.unwrap_or_default(), amount.unwrap_or_default())
        })
    }
}

fn has(test: &Test, run: &mut Run<'_>) -> bool {
    let Some(item) = test.item.filter(|_| test.amount != 0) else { return true };
    let held = run.get(item);
    held > 0 && (test.amount < 0 || held >= test.amount)
}

impl Display for Lump {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "namespace = \"ZDoom\";")?;
        for (index, page) in self.pages.iter().enumerate() {
            if self.roots.contains(&index) {
                write!(f, "{}\nconversation {{ id = {};", if index > 0 { " }" } else { "" }, index + 1)?;
            }
            write!(f, "\n  page {{ link = {};", page.link)?;
            self.write_tests(f, "ifitem", &page.tests)?;
            for choice in &page.choices {
                write!(f, "\n    choice {{ nextpage = {};", choice.next)?;
                let keys = [
                    (choice.has_text, " text = \"a\";"),
                    (choice.close, " closedialog = true;"),
                    (choice.special, " special = 80;"),
                    (choice.wordy, " yesmessage = \"yes\"; nomessage = \"no\"; log = \"entry\";"),
                ];
                keys.iter().filter(|key| key.0).try_for_each(|key| f.write_str(key.1))?;
                choice
                    .give
                    .iter()
                    .try_for_each(|&item| write!(f, " giveitem = \"{}\";", self.items[item]))?;
                self.write_tests(f, "require", &choice.requires)?;
                self.write_tests(f, "exclude", &choice.excludes)?;
                self.write_tests(f, "cost", &choice.costs)?;
                write!(f, " }}")?;
            }
            write!(f, " }}")?;
        }
        writeln!(f, " }}")
    }
}
