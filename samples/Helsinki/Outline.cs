using System.Numerics;

namespace Helsinki;

/// <summary>A random hole around the origin: an oval, a polygon, a cross or star of bars, a lobed blob, or a slit.</summary>
internal sealed class Outline
{
    public const int Kinds = 5;

    public Outline(int kind, double typicalSize, double? heading, Random random)
    {
        float size = (float)(typicalSize * random.Between(0.7, 1.2));
        float turn = (float)(heading is null ? random.Between(0, Math.Tau) : heading.Value + random.Between(-0.2, 0.2));
        float squash = random.Chance(0.3) ? 1 : (float)random.Between(0.4, 1);
        Func<Vector2, float> upright = kind switch
        {
            0 => point => (size - new Vector2(point.X, point.Y / squash).Length()) * MathF.Sqrt(squash),
            1 => Polygon(size, squash, random),
            2 => Bars(1.2f * size, random),
            3 => Blob(size, random),
            _ => Slit(1.6f * size, random),
        };
        var rotation = Matrix3x2.CreateRotation(turn);
        Depth = point => upright(Vector2.Transform(point, rotation));
    }

    /// <summary>About a point's distance to the edge; negative outside.</summary>
    public Func<Vector2, float> Depth { get; }

    private static Vector2[] Spokes(int count, double disorder, Random random) => [.. Enumerable.Range(0, count)
        .Select(spoke => (float)((spoke + random.Between(-disorder, disorder)) * Math.Tau / count))
        .Select(angle => new Vector2(MathF.Cos(angle), MathF.Sin(angle)))];

    private static Func<Vector2, float> Polygon(float size, float squash, Random random)
    {
        Vector2[] normals = Spokes(random.Next(3, 7), random.Between(0, 0.25), random);
        float corner = size * (float)random.Between(0.85, 1.4);
        return point =>
        {
            point.Y /= squash;
            float depth = corner - point.Length();
            foreach (Vector2 normal in normals)
                depth = Math.Min(depth, 0.72f * size - Vector2.Dot(normal, point));
            return depth * MathF.Sqrt(squash);
        };
    }

    private static Func<Vector2, float> Bars(float length, Random random)
    {
        Vector2[] arms = Spokes(random.Chance(0.5) ? 4 : random.Next(2, 7), random.Chance(0.5) ? 0 : 0.3, random);
        float half = Math.Max(0.6f, length * (float)random.Between(0.1, 0.33));
        return point =>
        {
            float distance = float.MaxValue;
            foreach (Vector2 arm in arms)
                distance = Math.Min(distance, (point - arm * Math.Clamp(Vector2.Dot(point, arm), 0, length)).Length());
            return half - distance;
        };
    }

    private static Func<Vector2, float> Blob(float size, Random random)
    {
        double roughness = random.Between(0.05, 0.3);
        (int Lobes, float Height, float Phase)[] waves = [.. Enumerable.Range(0, 3).Select(_ =>
            (random.Next(2, 7), (float)random.Between(0, roughness), (float)random.Between(0, Math.Tau)))];
        return point =>
        {
            float angle = MathF.Atan2(point.Y, point.X), radius = 0.9f;
            foreach ((int lobes, float height, float phase) in waves)
                radius += height * MathF.Sin(lobes * angle + phase);
            return size * radius - point.Length();
        };
    }

    private static Func<Vector2, float> Slit(float length, Random random)
    {
        (float half, float bow) = ((float)random.Between(0.6, 2.5), (float)random.Between(0, 0.7) / length);
        return point =>
        {
            float along = Math.Clamp(point.X, -length, length);
            return half - float.Hypot(point.X - along, (point.Y - bow * along * along) / float.Hypot(1, 2 * bow * along));
        };
    }
}
