namespace LearnedGradient.Benchmarks;

/// <summary>The size that people scan: 2048 x 2048 from 1800 views, with an off-centre axis.</summary>
internal static class LargeCases
{
    private const int Side = 2048, Views = 1800;

    /// <summary>Milliseconds for a slice; or, for "tv-iteration", for one iteration.</summary>
    public static double Time(string work, string beam, ProjectorKind kind)
    {
        var scan = new Acquisition(beam == "fan"
            ? new FanBeam(Angles.Even(Views, 0, 360.0 / Views), new Detector(Side, 2, Side / 2.0 + 3), 2 * Side, 4 * Side)
            : Cases.Problem($"{Side}x{Views}").Geometry);
        Tensor image = Phantoms.SheppLogan(scan.Geometry.Image);
        Tensor data = Noise.Gaussian(new RayTransform(scan.Geometry, ProjectorKind.Automatic).Apply(image), 0.05, new Random(0));
        return work switch
        {
            "fbp" => Time(new FilteredBackProjection(scan.Geometry, FbpFilter.RamLak, 1, kind).Apply, data),
            "pair" => Time(Normal(new RayTransform(scan.Geometry, kind)).Apply, image),
            "learned" => Time(
                new LearnedReconstructor(ModelFile.Find("general").Load(CPU), scan)
                {
                    Settings = new() { Projector = kind },
                }.Reconstruct,
                data),
            "tv-iteration" => TvIteration(scan, data, kind),
            _ => throw new ArgumentException($"There is no large case '{work}'."),
        };
    }

    private static LinearOperator Normal(RayTransform transform) => transform.Then(transform.Adjoint);

    private static double Time(Func<Tensor, Tensor> work, Tensor input) => Measurement.Median(() => work(input));

    /// <summary>The difference between a short run and a longer one, in which the first guess cancels.</summary>
    private static double TvIteration(Acquisition scan, Tensor data, ProjectorKind kind)
    {
        const int Few = 1, More = 5;
        return (Run(More) - Run(Few)) / (More - Few);

        double Run(int iterations)
        {
            // The first call also finds the norm, which the reconstructor keeps.
            var method = new TvReconstructor(scan, new TvOptions { Iterations = iterations })
            {
                Settings = new() { Projector = kind },
            };
            method.Reconstruct(data).Dispose();
            return Time(method.Reconstruct, data);
        }
    }
}
