package msgs

import "github.com/orienteer-ros/orienteer/lib/geom"

// MarkerType is the shape of a [Marker].
type MarkerType int32

// The shapes of a [Marker].
const (
	MarkerArrow MarkerType = iota
	MarkerCube
	MarkerSphere
	MarkerCylinder
	MarkerLineStrip
	MarkerLineList
	MarkerCubeList
	MarkerSphereList
	MarkerPoints
	MarkerTextViewFacing
	MarkerMeshResource
	MarkerTriangleList
)

// MarkerAction is what a [Marker] does to the display.
type MarkerAction int32

// The actions of a [Marker].
const (
	MarkerAdd       MarkerAction = 0
	MarkerDelete    MarkerAction = 2
	MarkerDeleteAll MarkerAction = 3
)

// Marker is a shape for RViz to draw. Humble and Jazzy share this layout.
type Marker struct {
	Header                   Header
	NS                       string
	ID                       int32
	Type                     MarkerType
	Action                   MarkerAction
	Pose                     geom.Pose
	Scale                    geom.Vec3 `ros:"Vector3"`
	Color                    ColorRGBA
	Lifetime                 Duration
	FrameLocked              bool
	Points                   []geom.Vec3
	Colors                   []ColorRGBA
	TextureResource          string
	Texture                  CompressedImage
	UVCoordinates            []UVCoordinate
	Text                     string
	MeshResource             string
	MeshFile                 MeshFile
	MeshUseEmbeddedMaterials bool
}

// TypeName implements [Message].
func (*Marker) TypeName() string { return "visualization_msgs/msg/Marker" }

// MarkerArray is a list of markers.
type MarkerArray struct {
	Markers []Marker
}

// TypeName implements [Message].
func (*MarkerArray) TypeName() string { return "visualization_msgs/msg/MarkerArray" }

// ColorRGBA is a colour and its opacity, each from 0 to 1.
type ColorRGBA struct {
	R, G, B, A float32
}

// TypeName implements [Message].
func (*ColorRGBA) TypeName() string { return "std_msgs/msg/ColorRGBA" }

// CompressedImage is an image file.
type CompressedImage struct {
	Header Header
	Format string
	Data   []uint8
}

// TypeName implements [Message].
func (*CompressedImage) TypeName() string { return "sensor_msgs/msg/CompressedImage" }

// UVCoordinate is a point of a texture.
type UVCoordinate struct {
	U, V float32
}

// TypeName implements [Message].
func (*UVCoordinate) TypeName() string { return "visualization_msgs/msg/UVCoordinate" }

// MeshFile is a mesh file sent with its marker.
type MeshFile struct {
	Filename string
	Data     []uint8
}

// TypeName implements [Message].
func (*MeshFile) TypeName() string { return "visualization_msgs/msg/MeshFile" }
