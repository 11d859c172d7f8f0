package transport_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/orienteer-ros/orienteer/ros/transport"
)

func fromEnv(settings string) (transport.Network, error) {
	env := map[string]string{}
	for setting := range strings.FieldsSeq(settings) {
		name, value, _ := strings.Cut(setting, "=")
		env["ROS_"+name] = value
	}
	return transport.NetworkFromEnv(func(name string) string { return env[name] })
}

func TestNetworkFromEnv(t *testing.T) {
	for settings, want := range map[string]transport.Network{
		"":                           {},
		"DOMAIN_ID=42 DISTRO=Humble": {Domain: 42, Distro: "humble"},
		"LOCALHOST_ONLY=1 AUTOMATIC_DISCOVERY_RANGE=SUBNET STATIC_PEERS=a": transport.Loopback(0),
		"LOCALHOST_ONLY=0 AUTOMATIC_DISCOVERY_RANGE=LOCALHOST":             {Range: transport.Localhost},
		"AUTOMATIC_DISCOVERY_RANGE=OFF STATIC_PEERS=a":                     {Range: transport.Off},
		"AUTOMATIC_DISCOVERY_RANGE=SYSTEM_DEFAULT STATIC_PEERS=a":          {},
		"STATIC_PEERS=a;b;": {Peers: []string{"a", "b"}},
	} {
		if got, err := fromEnv(settings); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s gave %+v, %v", settings, got, err)
		}
	}
	for _, setting := range []string{"DOMAIN_ID=233", "DOMAIN_ID=-1", "DOMAIN_ID=x", "LOCALHOST_ONLY=true", "AUTOMATIC_DISCOVERY_RANGE=LOCAL"} {
		name, _, _ := strings.Cut(setting, "=")
		if _, err := fromEnv(setting); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s gave %v", setting, err)
		}
	}
}
