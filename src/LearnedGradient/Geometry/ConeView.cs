namespace LearnedGradient;

/// <summary>A point or a direction in the volume's frame, in the geometry's length unit.</summary>
internal readonly record struct Vector3D(double X, double Y, double Z)
{
    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3D operator *(double factor, Vector3D a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public double Dot(Vector3D other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector3D Cross(Vector3D other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
}

/// <summary>
/// One view of a cone beam. Kernels know a scan only in this form, which does not say that the path is a circle.
/// </summary>
/// <param name="Source">The focal spot.</param>
/// <param name="DetectorCenter">The point of the panel at its <c>Center</c> and <c>CenterRow</c>.</param>
/// <param name="CellAxis">The step from a cell to the next in its row.</param>
/// <param name="RowAxis">The step from a row to the next.</param>
internal readonly record struct ConeView(Vector3D Source, Vector3D DetectorCenter, Vector3D CellAxis, Vector3D RowAxis);
