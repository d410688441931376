namespace LearnedGradient;

/// <summary>A point or a direction in the volume's frame, in the geometry's length unit.</summary>
internal readonly record struct Vector3D(double X, double Y, double Z)
{
    public static Vector3D UnitZ => new(0, 0, 1);

    public double Length => Math.Sqrt(Dot(this));

    public Vector3D Unit => 1 / Length * this;

    /// <summary>The length of the part that lies across the z axis.</summary>
    public double Horizontal => double.Hypot(X, Y);

    public static Vector3D operator +(Vector3D a, Vector3D b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3D operator -(Vector3D a, Vector3D b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3D operator *(double factor, Vector3D a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public double Dot(Vector3D other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector3D Cross(Vector3D other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);

    /// <summary>The part that is perpendicular to a unit vector.</summary>
    public Vector3D Across(Vector3D unit) => this - Dot(unit) * unit;

    /// <summary>The factors with which three vectors add up to this one, by Cramer's rule.</summary>
    public Vector3D InBasis(Vector3D a, Vector3D b, Vector3D c) =>
        1 / a.Dot(b.Cross(c)) * new Vector3D(Dot(b.Cross(c)), Dot(c.Cross(a)), Dot(a.Cross(b)));
}
