// Package orientationfitter is the orientation_fitter node. It fits a model to
// the recorder's keyframes each time they change, publishes it and saves it.
// docs/nodes/orientation_fitter.md lists its parameters and topics.
package orientationfitter

import (
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/orienteer-ros/orienteer/internal/nodekit"
	"github.com/orienteer-ros/orienteer/lib/demo"
	"github.com/orienteer-ros/orienteer/lib/geom"
	"github.com/orienteer-ros/orienteer/lib/task"
	"github.com/orienteer-ros/orienteer/msgs"
	"github.com/orienteer-ros/orienteer/ros"
	"github.com/orienteer-ros/orienteer/ros/tf"
)

// Name is the node's default name.
const Name = "orientation_fitter"

// pivotPeriod is how often the pivot goes on tf. It is not a static transform,
// because one of those can never be taken back.
const pivotPeriod = 100 * time.Millisecond

type fitter struct {
	node    *ros.Node
	models  *ros.Publisher[msgs.Model]
	markers *ros.Publisher[msgs.MarkerArray]
	tf      *ros.Publisher[msgs.TFMessage]

	// mu is held through a fit. Changes that come meanwhile wait in their topics,
	// where the newest replaces the rest.
	mu     sync.Mutex
	config config
	path   *msgs.Path
	pathID string
	info   nodekit.KeyframesInfo
	// answered describes the keyframes of the last model or withdrawal.
	answered nodekit.KeyframesInfo
	model    *task.Model
	saver    saver
}

// Start makes a node a fitter, until the node stops.
func Start(node *ros.Node) error {
	params, err := ros.Declare(node, defaults(), (*config).params)
	f := &fitter{node: node}
	f.models = nodekit.Advertise[msgs.Model](node, "~/model", nodekit.Latched, &err)
	f.markers = nodekit.Advertise[msgs.MarkerArray](node, "~/markers", nodekit.Latched, &err)
	f.tf = nodekit.Advertise[msgs.TFMessage](node, "/tf", ros.QoS{}, &err)
	if err == nil {
		err = params.Watch(f.configure)
	}
	if err != nil {
		return err
	}
	paths, err := ros.Subscribe(node, nodekit.KeyframesTopic, nodekit.Latched, f.takePath)
	if err != nil {
		return err
	}
	infos, err := ros.Subscribe(node, nodekit.KeyframesInfoTopic, nodekit.Latched, f.takeInfo)
	if err != nil {
		return err
	}
	nodekit.Complain(node, func() error { return f.silence(paths, infos) })
	node.Every(pivotPeriod, func() {
		f.mu.Lock()
		defer f.mu.Unlock()
		f.publishPivot()
	})
	return nil
}

func (f *fitter) configure(old, next config) error {
	if next.modelFile != old.modelFile {
		if err := checkWritable(next.modelFile); err != nil {
			return fmt.Errorf("model_file: %w", err)
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.config = next; next != old {
		f.answered = nodekit.KeyframesInfo{}
		f.refit()
	}
	return nil
}

func (f *fitter) takePath(path *msgs.Path) {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.path, f.pathID = path, nodekit.PathID(path)
	f.refit()
}

func (f *fitter) takeInfo(m *msgs.String) {
	info, err := nodekit.DecodeInfo(m)
	if err != nil {
		f.node.Log().Throttled(nodekit.ComplaintPeriod, "").Warnf("%v", err)
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.info = info
	f.refit()
}

func (f *fitter) silence(paths, infos *ros.Subscription) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	switch {
	case f.path == nil:
		return errors.New("no keyframes yet: " + paths.Diagnose())
	case f.info.ID == "":
		return errors.New("the keyframes have no description: " + infos.Diagnose())
	case f.info.ID != f.pathID:
		return fmt.Errorf("%s does not describe %s: check that one recorder publishes both", infos.Topic(), paths.Topic())
	}
	return nil
}

// refit answers keyframes that are new, once both of their messages are here.
// Where they give no model, it withdraws the last one.
func (f *fitter) refit() {
	if f.path == nil || f.info.ID != f.pathID || f.info == f.answered {
		return
	}
	f.answered, f.model = f.info, nil
	message := &msgs.Model{
		Header:  msgs.Header{Stamp: msgs.TimeOf(f.node.Now()), FrameID: f.path.Header.FrameID},
		EEFrame: f.info.EEFrame, PoseCount: uint32(len(f.path.Poses)), KeyframesID: f.info.ID,
	}
	set, result, file, err := f.fit()
	if err != nil {
		message.Status = fmt.Sprintf("no model: %v", err)
	} else {
		f.model = result.Model
		message.Name, message.Status, message.File = f.model.Name, result.Progress(), string(file)
	}
	// The sampler comes first: it need not wait for the disk.
	nodekit.Publish(f.node, f.models, message)
	f.node.Log().Infof("%s", message.Status)
	nodekit.Publish(f.node, f.markers, draw(set, f.model))
	if f.model != nil {
		f.publishPivot()
		f.save(file)
	}
}

// fit always returns a set, if an empty one.
func (f *fitter) fit() (set *demo.Set, result *task.Result, file []byte, err error) {
	if set, err = nodekit.DecodeKeyframes(f.path, f.info); err != nil {
		return &demo.Set{}, nil, nil, err
	}
	if result, err = task.Fit(set, f.config.options()); err == nil {
		file, err = result.Model.Marshal()
	}
	return set, result, file, err
}

func (f *fitter) save(file []byte) {
	path := f.config.modelFile
	if path == "" {
		return
	}
	kept, err := f.saver.save(path, f.model, file)
	if kept != "" {
		f.node.Log().Warnf("%s held another model, which is kept as %s", path, kept)
	}
	if err != nil {
		f.node.Log().Errorf("%v; the keyframes are safe in the recorder's bag, and the next change tries again", err)
	}
}

func (f *fitter) publishPivot() {
	now := f.node.Now()
	if f.model == nil || f.model.Pivot == nil || f.model.Demonstrations.BaseFrame == "" || f.config.pivotFrame == "" || now == 0 {
		return
	}
	if err := f.config.checkPivotFrame(f.model); err != nil {
		f.node.Log().Throttled(nodekit.ComplaintPeriod, "").Errorf("%v", err)
		return
	}
	nodekit.Publish(f.node, f.tf, &msgs.TFMessage{Transforms: []msgs.TransformStamped{{
		Header:       msgs.Header{Stamp: msgs.TimeOf(now), FrameID: f.model.Demonstrations.BaseFrame},
		ChildFrameID: tf.FrameName(f.config.pivotFrame),
		Transform:    geom.Pose{Position: f.model.Pivot.Point, Orientation: geom.Identity()},
	}}})
}
