//! The five papers. Each model's guide has the full reference.

use crate::sim::info::Paper;

pub const SCHONBEIN: Paper = Paper {
    name: "Schonbein: decisions and gaze",
    summary: "Every effect goes the way the write-up says. Its figures are example runs, and two of them show the less \
              likely choice.",
};

pub const IKEMOTO: Paper = Paper {
    name: "Ikemoto et al.: termite castes and a cricket's fight",
    summary: "The theory holds at the paper's values, and most simulated results hold once we fit the constants that are missing. \
              We could not find the rise in variance, nor get the cricket's results from the printed constants.",
};

pub const YANO: Paper = Paper {
    name: "Yano et al.: cricket society",
    summary: "Crowding lowers the autoreceptor and splits the crickets, given a release after fights that is ours. In \
              our model the autoreceptor starts to fall well below the density of the split.",
};

pub const CHIBA: Paper = Paper {
    name: "Chiba et al.: the silkmoth's flip-flop",
    summary: "The published network gives the moths' turns, with seven constants that we fitted. Whether its delays are \
              what shortens them depends on those constants.",
};

pub const FERNANDO: Paper = Paper {
    name: "Fernando and Kumarasinghe: the honeybee's report",
    summary: "The printed program dances for a rich source and not for a poor one, as reported, but no more for a \
              longer report. We observe that the dance depends on the step.",
};
