"""From every injection's candidate peaks to a batch's results: `judge.BatchJudge` is the way in."""
