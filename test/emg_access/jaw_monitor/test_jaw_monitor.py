import numpy as np
import pytest

from emg_access.jaw_monitor.episode_log import read_log
from emg_access.jaw_monitor.episodes import NO_SIGNAL, Episode, Episodes
from emg_access.listener import listen_to
from emg_common.errors import UserError
from testbed.access_kit import act, profile_for


def test_only_a_sustained_clench_alarms_and_lost_signal_is_not_rest():
    signal = act("rest:3,jaw:2,rest:3,jaw:7,rest:3,chew:7,rest:6")
    signal.samples[-600:] = np.nan
    cutter = Episodes()
    episodes = [e for r in listen_to(profile_for("jaw"), signal) for e in cutter.push(r)]
    episodes += cutter.finish()
    (alarm,) = [each for each in episodes if each.alarm]
    assert (alarm.start_s, alarm.seconds) == pytest.approx((8, 7), abs=1.3)
    assert max(each.seconds for each in episodes if each.label == "chew") > 4
    assert episodes[-1].label == NO_SIGNAL
    assert sum(each.seconds for each in episodes) == pytest.approx(31, abs=0.3)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("start_s,seconds,label,alarm,clock\r\n0.0,1.8,rest,0,\r\n1.8,6.0,jaw,1,\r\n", "utf-8"),
        ("Monday;;;\nLabel; Start_s;Seconds;Alarm\nRest;0;1,8;0\n;;;\njaw;1,8;6;1,0", "cp1252"),
        ("start_s\tseconds\tnote\tlabel\talarm\n0\t1.8\té\trest\t0\n1.8\t6\t\tjaw\t1\n", "utf-16"),
    ],
)
def test_a_log_reads_the_same_after_a_spreadsheet(text, encoding, tmp_path):
    (log := tmp_path / "log.csv").write_bytes(text.encode(encoding))
    assert list(read_log(log)) == [Episode(0, 1.8, "rest"), Episode(1.8, 6, "jaw", alarm=True)]


def test_a_bad_cell_in_a_log_is_named(tmp_path):
    (log := tmp_path / "log.csv").write_text("start_s,seconds,label,alarm\n0,soon,rest,0\n")
    with pytest.raises(UserError, match="line 2 is damaged: its seconds is 'soon'"):
        list(read_log(log))
