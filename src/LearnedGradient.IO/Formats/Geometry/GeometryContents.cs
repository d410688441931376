namespace LearnedGradient.IO;

/// <summary>All that a geometry file holds. It has exactly one of the two geometries.</summary>
/// <param name="Slice">A parallel or fan beam.</param>
/// <param name="Cone">A cone beam.</param>
/// <param name="Counts">The dose, if the data are photon counts.</param>
/// <param name="StatesKind">Whether the file says what kind the data are.</param>
internal sealed record GeometryContents(ScanGeometry? Slice, ConeBeam? Cone, PhotonCounts? Counts, bool StatesKind);
