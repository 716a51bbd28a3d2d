//! How each of the five is presented.

use super::parameters::Variant;
use crate::sim::Values;
use crate::sim::staging::{Event, Idle, Shape, Staging, Topic};

const WHOLE_ANTS: Idle = Idle {
    when: &["ants=individual"],
    parameters: &["Noise"],
    why: "No effect: whole ants move by chance alone.",
};
const NO_NOISE: Idle = Idle {
    when: &["noise=0"],
    parameters: &["noise_kind", "noise_terms"],
    why: "No effect without noise.",
};
const NO_THRESHOLD: Idle = Idle {
    when: &["threshold=0"],
    parameters: &["threshold_on"],
    why: "No effect while the threshold is 0.",
};
const NO_ATTENTION: Idle = Idle {
    when: &["gaze_strength=0"],
    parameters: &[
        "gaze_angle",
        "gaze_spread",
        "gaze_width",
        "gaze_distance",
        "target_1",
        "target_2",
    ],
    why: "No effect while the attention is 0.",
};
const NO_GAZE: Idle = Idle {
    when: &["gaze_end=0"],
    parameters: &[
        "gaze_strength",
        "gaze_start",
        "gaze_angle",
        "gaze_spread",
        "gaze_width",
        "gaze_distance",
        "target_1",
        "target_2",
    ],
    why: "No effect while the gaze ends at 0.",
};

fn gaze_events(values: &Values) -> Vec<Event> {
    let [start, end] = ["gaze_start", "gaze_end"].map(|key| values.get(key));
    if end <= start {
        return Vec::new();
    }
    vec![Event::new(start, "gaze on"), Event::new(end, "gaze off")]
}

pub fn of(variant: Variant) -> Staging {
    const COLONY: Staging = Staging {
        invitation: "Ants leave the old nest for two new ones. Click one to follow her, or change the size of the colony.",
        shape: Shape::Place,
        story: &["activities", "difference", "source"],
        sliders: &["discovery_1", "recruitment_1", "population"],
        idle: &[WHOLE_ANTS, NO_NOISE, NO_THRESHOLD],
        portrait_time: 1.0,
        ..Staging::PLAIN
    };
    match variant {
        Variant::UsherMcClelland => Staging {
            headline: "A brain makes up its mind",
            credit: "Usher and McClelland, after Schonbein",
            topic: Some(Topic::Neurons),
            question: "How does a brain choose between two options on noisy evidence?",
            invitation: "A small early lead grows into a choice. Drag the noise, or weaken the inhibition.",
            shape: Shape::Diagram,
            story: &["overview", "winning", "activities"],
            sliders: &["noise", "input_1", "inhibition_1"],
            idle: &[NO_NOISE, NO_THRESHOLD],
            portrait_time: 8.0,
            ..Staging::PLAIN
        },
        Variant::Pratt => Staging {
            headline: "Choosing a nest",
            credit: "Pratt et al., after Schonbein",
            topic: Some(Topic::Decisions),
            question: "Can scouts that find, lead and switch agree on the better nest?",
            ..COLONY
        },
        Variant::BrittonIndirect => Staging {
            headline: "Scouts that give up first",
            credit: "Britton et al., after Schonbein",
            topic: Some(Topic::Decisions),
            question: "Can a colony choose if scouts must give up before they switch?",
            portrait_time: 0.7,
            ..COLONY
        },
        Variant::BrittonDirect => Staging {
            headline: "Scouts that win each other over",
            credit: "Britton et al., after Schonbein",
            topic: Some(Topic::Decisions),
            question: "What changes if scouts can win each other over directly?",
            portrait_time: 0.9,
            ..COLONY
        },
        Variant::Gaze => Staging {
            headline: "Following a gaze",
            credit: "Schonbein",
            topic: Some(Topic::Decisions),
            question: "When does one who sees a gaze turn to look at the same thing?",
            invitation: "A brief gaze tips the follower towards one target. Drag the attention, the noise or the gaze itself.",
            shape: Shape::Place,
            story: &["overview", "winning"],
            sliders: &["gaze_strength", "noise", "gaze_angle"],
            idle: &[NO_GAZE, NO_ATTENTION, NO_NOISE, NO_THRESHOLD],
            portrait_time: 14.0,
            events: gaze_events,
            ..Staging::PLAIN
        },
    }
}
