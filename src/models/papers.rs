//! The five papers. Each model's guide has the full reference.

use crate::sim::info::Paper;

pub const SCHONBEIN: Paper = Paper {
    name: "Schonbein: decisions and gaze",
    common_constants: "the author's own constants",
    summary: "Every effect goes the way the write-up says. Its figures are example runs, and two of them show the less \
              likely choice.",
};

pub const IKEMOTO: Paper = Paper {
    name: "Ikemoto et al.: termite castes and a cricket's fight",
    common_constants: "the constants of `termite/faster` and `cricket-fight/loser`",
    summary: "The theory holds at the paper's values, and most simulated results hold once we fit the constants that are missing. \
              Our workers' variance falls when the predators come, and the colony's rises later than the paper's.",
};

pub const YANO: Paper = Paper {
    name: "Yano et al.: cricket society",
    common_constants: "the constants of `cricket-society/longer-release`",
    summary: "Crowding lowers the autoreceptor and splits the crickets, given a release after fights that is ours. The split \
              shows stages on day 14, but our autoreceptor starts to fall well below the density of the split.",
};

pub const CHIBA: Paper = Paper {
    name: "Chiba et al.: the silkmoth's flip-flop",
    common_constants: "the constants of `moth-network/default`",
    summary: "The published network gives the moths' turns and the paper's order of firing, with seven constants that we fitted. \
              Whether its delays shorten the turns depends on those constants, and we do not find its chatter.",
};

pub const FERNANDO: Paper = Paper {
    name: "Fernando and Kumarasinghe: the honeybee's report",
    common_constants: "the printed program",
    summary: "The printed program dances for a rich source and not for a poor one, as reported, but no more for a \
              longer report. We observe that the dance depends on the step.",
};
