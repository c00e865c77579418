"""What the rule books say. No probability here; dimensions in m, moments in MNm as magnitudes."""
