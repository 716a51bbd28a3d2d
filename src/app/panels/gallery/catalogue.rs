//! The cards of the built-in models and of the written examples.

use super::card::Card;
use crate::document::library;
use crate::sim::staging::Topic;
use crate::{language, models};

/// Each example's name, topic, insect and credit, in the order shown.
const EXAMPLES: [(&str, Topic, &str, &str); 16] = [
    ("foragers", Topic::Trails, "ant", "After Perna et al. 2012"),
    ("ant-mill", Topic::Trails, "ant", "After Perna et al. 2012"),
    ("flock", Topic::Swarms, "locust", "After Vicsek et al. 1995"),
    ("wood-chips", Topic::Swarms, "termite", "After Deneubourg et al. 1991"),
    ("warm-bees", Topic::Swarms, "honeybee bee", "After Schmickl et al."),
    ("shelters", Topic::Decisions, "cockroach roach", "After Amé et al. 2006"),
    ("reunion", Topic::Trails, "termite", "After Mizumoto and Dobata 2019"),
    ("thresholds", Topic::Castes, "ant", "After Bonabeau et al. 1996"),
    ("gregarious", Topic::Swarms, "locust", "Ours, after Yano et al."),
    ("termite-colony", Topic::Castes, "termite", "After Ikemoto et al."),
    ("ant-trail", Topic::Trails, "ant", "After Deneubourg et al. 1990"),
    ("double-bridge", Topic::Trails, "ant", "After Goss et al. 1989"),
    ("swarm", Topic::Decisions, "honeybee bee", "After Seeley et al. 2012"),
    ("budworm", Topic::Populations, "moth", "After Ludwig et al. 1978"),
    ("blowflies", Topic::Populations, "fly flies", "After Gurney et al. 1980"),
    ("neuron", Topic::Neurons, "", "After Izhikevich 2003"),
];

pub fn papers() -> Vec<Card> {
    models::all().map(|model| Card::new(model.info().id, model.info())).collect()
}

pub fn examples() -> Vec<Card> {
    let card = |(name, topic, insect, credit): (&str, Topic, &str, &str)| {
        let source = format!("{}/{name}", language::ID);
        let preset = library::built_in(&source).ok()?;
        Some(Card {
            topic: Some(topic),
            keywords: format!("{name} {insect}"),
            credit: credit.to_owned(),
            ..Card::new(source, preset.setup.model.info())
        })
    };
    EXAMPLES.into_iter().filter_map(card).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_example_has_a_card_that_credits_whom_its_text_names() {
        let cards = examples();
        for name in library::names(language::ID) {
            let preset = library::built_in(name).unwrap();
            if preset.data.is_some()
                || name == library::TRACKS_EXAMPLE
                || library::STARTING_POINTS.contains(&name)
            {
                continue;
            }
            let card = cards.iter().find(|card| card.source.as_os_str() == name).expect(name);
            let is_name = |word: &&str| word.starts_with(char::is_uppercase);
            let author = card.credit.split(' ').skip(1).find(is_name).unwrap();
            assert!(preset.setup.model.info().text().unwrap().contains(author), "{name}: {author}");
        }
    }

    #[test]
    fn a_search_finds_the_starts_of_words_in_any_case_and_number() {
        let found = |search: &str| {
            let cards = papers().into_iter().chain(examples()).filter(|card| card.matches(search));
            Vec::from_iter(cards.map(|card| card.source.display().to_string()))
        };
        assert_eq!(found("VICSEK"), ["equations/flock"]);
        assert_eq!(found("locusts"), ["equations/flock", "equations/gregarious"]);
        assert_eq!(found("cricket yano"), ["cricket-society"]);
        assert!(found("ermite").is_empty());
    }
}
