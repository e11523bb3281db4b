"""The day planned again with other rooms, hours, durations or cases."""
