from commands import model_file, reportgen


def test_a_state_that_a_count_binds_is_no_part_of_the_counterexample(tmp_path):
    text = '[equations]\nx = "x*(K - x)"\n[ranges]\nw = "(0, inf)"\n[[claim]]\nthen = "count(x > w) == 0"'
    (claim,) = reportgen("check", model_file(tmp_path, text), "--json").json["claims"]
    assert set(claim["counterexample"]) == {"K", "w"}
