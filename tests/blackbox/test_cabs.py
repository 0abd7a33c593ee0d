def test_the_cab_is_told_with_its_lights_handles_and_brakes(bench, log):
    """SY-4, OB-3, OB-4."""
    bench.record()
    for line in (
        "train 7 on 1ЧН toward ЧП length 100 speed 0 driver person",
        "wait 1",
        "without-als 7 on",
        "press 7 both",
        "wait 1",
        "without-als 7 off",
        "press 7 upper",
        "fail train 7 rolling",
        "wait 13",
        "fail train 7 unit",
        "wait 1",
    ):
        assert bench.rig.do(line, "Olena").ok
    bench.stop()
    status, lines = log(bench, "show", "--json", "--object", "7")
    told = [each["text"] for each in lines if each["kind"] != "instruction"]
    assert status == 0
    assert [each.removeprefix("train 7: ").partition(" at ")[0] for each in told] == [
        "the cab light is red-yellow",
        'the "without ALS" switch is turned on',
        "both vigilance handles are pressed",
        'the "without ALS" switch is turned off',
        "the upper vigilance handle is pressed",
        "the unit brakes for rolling",
        "the vigilance lamp lights",
        "the unit is silent",
    ]
    assert "Olena: train 7: upper handle" in [each["text"] for each in lines]
