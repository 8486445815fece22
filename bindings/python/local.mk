# pip and the Debian package install the Python package; "make install" does not.
EXTRA_DIST += \
	bindings/python/packaging/backend.py \
	bindings/python/sensorhal/__init__.py \
	bindings/python/sensorhal/_c.py \
	bindings/python/sensorhal/_calls.py \
	bindings/python/sensorhal/_command.py \
	bindings/python/sensorhal/_convert.py \
	bindings/python/sensorhal/_points.py \
	bindings/python/sensorhal/bus.py \
	bindings/python/sensorhal/device.py \
	bindings/python/sensorhal/errors.py \
	bindings/python/sensorhal/mecom.py \
	bindings/python/sensorhal/model.py \
	bindings/python/sensorhal/msp.py \
	bindings/python/sensorhal/poller.py \
	bindings/python/sensorhal/rig.py \
	bindings/python/sensorhal/simulator.py \
	bindings/python/sensorhal/py.typed \
	pyproject.toml
