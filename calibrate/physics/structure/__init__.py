"""Work on midship sections: their capacities and uncertainty, redesign of scantlings, and generated sections."""
