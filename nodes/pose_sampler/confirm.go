package posesampler

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"
)

// keyframesID names the poses of the model in use. It is empty where the model
// is not from a recorder.
func (s *Sampler) keyframesID() string {
	if s.config.modelFile != "" {
		return ""
	}
	return s.feed.last.KeyframesID
}

// confirm returns keyframesID once the recorder has said that those poses still
// stand, or with a remark where there is no recorder. The news of an undo may be
// late, lost, or sent before the recorder knows of the sampler, and no topic
// shows that. So it is asked for each target.
func (s *Sampler) confirm(deadline time.Time) (id, remark string, err error) {
	s.mu.Lock()
	id, err = s.keyframesID(), cmp.Or(s.samplers(), s.feedProblem())
	s.mu.Unlock()
	if err == nil && time.Now().After(deadline) {
		err = fmt.Errorf("the request has waited behind others for over %v: ask again, one request at a time", requestTime)
	}
	if err != nil || id == "" {
		return "", "", err
	}
	ctx, cancel := context.WithDeadline(s.node.Context(), deadline)
	defer cancel()
	info, err := s.feed.recorder.ask(ctx)

	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case errors.Is(err, errNoRecorder):
		remark = "; " + err.Error()
	case err != nil:
		return "", "", fmt.Errorf("the recorder has not confirmed the model's keyframes (%w): %s; or set model_file to the saved model", err, s.feed.recorder.cure())
	case info.Describes(id):
		s.feed.denied = ""
	default:
		s.feed.denied = id
	}
	if s.feed.denied == id {
		return "", "", errOutdated
	}
	return id, remark, nil
}
