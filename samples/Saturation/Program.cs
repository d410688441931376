// A non-linear problem that is not CT: a blurred picture from a sensor that saturates.
// The operator is one line, and its derivative comes from autograd.
// Run: dotnet run -c Release --project samples/Saturation [-- STEPS]
using System.Globalization;
using LearnedGradient;
using static TorchSharp.torch;

set_num_threads(1);
var grid = new ImageGrid(48, 48);
Operator camera = Operator.From(scene => tanh(nn.functional.avg_pool2d(scene, 5, stride: 1, padding: 2)));
Operator unsaturate = Operator.From(picture => atanh(picture.clamp(-0.99, 0.99)));
var problem = new InverseProblem(
    camera, new L2Discrepancy(weight: 10), [new DirichletEnergy(), new SmoothedTotalVariation(0.1)], unsaturate);

using LearnedScheme scheme = new LearnedGradientDescent { Iterations = 5, Width = 16, RegularizerGradients = 2 }.Create();
using var trainer = new Trainer(scheme, Draw);
trainer.Run(args is [string steps] ? int.Parse(steps, CultureInfo.InvariantCulture) : 1000);

Example[] unseen = [.. Enumerable.Range(0, 20).Select(seed => Draw(new Random(seed)))];
double naive = unseen.Average(example => Metrics.Psnr(unsaturate.Apply(example.Data), example.Truth!));
double learned = unseen.Average(example => Metrics.Psnr(scheme.Solve(problem, example.Data), example.Truth!));
Console.WriteLine($"Undoing the saturation {naive:F1} dB, learned {learned:F1} dB: a gain of {learned - naive:F1} dB");
return learned > naive ? 0 : 1;

Example Draw(Random random)
{
    Tensor ellipses = Phantoms.RandomEllipses(grid, random).unsqueeze(0), scene = 1.5 * ellipses / ellipses.abs().max();
    return new Example(problem, Noise.Gaussian(camera.Apply(scene), 0.02, random), scene);
}
