package posesampler

import (
	"cmp"
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/orienteer-ros/orienteer/internal/nodekit"
	"github.com/orienteer-ros/orienteer/msgs"
)

// askPeriod is how often a question to the recorder is repeated. One that goes to
// a killed recorder is lost, though another has taken its place.
const askPeriod = 200 * time.Millisecond

// keyframesID names the poses of the model in use. It is empty where the model
// is not from a recorder.
func (s *Sampler) keyframesID() string {
	if s.config.modelFile != "" {
		return ""
	}
	return s.feed.last.KeyframesID
}

// confirm returns keyframesID once the recorder has said that those poses still stand.
// The news of an undo may be late, lost, or sent before the recorder knows of the
// sampler, and no topic shows that. So it is asked for each target.
func (s *Sampler) confirm(deadline time.Time) (string, error) {
	s.mu.Lock()
	id, err := s.keyframesID(), cmp.Or(s.samplers(), s.feedProblem())
	s.mu.Unlock()
	if err == nil && time.Now().After(deadline) {
		err = fmt.Errorf("the request has waited behind others for over %v: ask again, one request at a time", requestTime)
	}
	if err != nil || id == "" {
		return "", err
	}
	info, err := s.askRecorder(deadline)
	if err != nil {
		return "", fmt.Errorf("the recorder has not confirmed the model's keyframes (%w): start demo_recorder on its bag, or set model_file to the saved model", err)
	}
	if !info.Describes(id) {
		return "", errOutdated
	}
	return id, nil
}

// askRecorder returns the first answer to a question that is put now.
func (s *Sampler) askRecorder(deadline time.Time) (nodekit.KeyframesInfo, error) {
	var calls sync.WaitGroup
	defer calls.Wait()
	ctx, cancel := context.WithDeadline(s.node.Context(), deadline)
	defer cancel()
	type outcome struct {
		response *msgs.TriggerResponse
		err      error
	}
	first := make(chan outcome, 1)
	for again := time.Tick(askPeriod); ; {
		calls.Go(func() {
			response, err := s.feed.recorder.Call(ctx, &msgs.TriggerRequest{})
			select {
			case first <- outcome{response, err}:
			default:
			}
		})
		select {
		case <-again:
		case o := <-first:
			if o.err != nil {
				return nodekit.KeyframesInfo{}, o.err
			}
			return nodekit.DecodeInfo(&msgs.String{Data: o.response.Message})
		}
	}
}
