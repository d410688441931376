// The paper's feature reconstruction: a scheme and a segmentation head, trained end to end on the mask alone.
// Run: dotnet run -c Release --project samples/Segmentation [-- STEPS]
using System.Globalization;
using LearnedGradient;
using static TorchSharp.torch;

const double Threshold = 0.5;
set_num_threads(1);
manual_seed(0);
var scan = new Acquisition(new ParallelBeam(Angles.Even(10, 0, 18), new Detector(68), new ImageGrid(48, 48)));
InverseProblem problem = Tomography.Problem(scan);

using LearnedScheme scheme = new LearnedGradientDescent { Iterations = 5, Width = 16, DataGradientScale = 10 }.Create();
using nn.Module<Tensor, Tensor> head = nn.Sequential(nn.Linear(1, 8), nn.ReLU(), nn.Linear(8, 1));
Loss softDice = (image, example) => 1 - Dice(Logits(image).sigmoid(), Mask(example.Truth!));
using var trainer = new Trainer(scheme, Draw, Recipe.Fast with { Loss = softDice }, head: head);
trainer.Run(args is [string steps] ? int.Parse(steps, CultureInfo.InvariantCulture) : 1000);

Example[] unseen = [.. Enumerable.Range(0, 20).Select(seed => Draw(new Random(seed)))];
Tensor data = cat([.. unseen.Select(example => example.Data)]), masks = Mask(cat([.. unseen.Select(example => example.Truth!)]));
float naive = Dice(Mask(new FbpReconstructor(scan, FbpFilter.Hann).Reconstruct(data)), masks).item<float>();
float learned = Dice(Logits(scheme.Solve(problem, data)) > 0, masks).item<float>();
Console.WriteLine($"Dice of thresholded FBP {naive:F3}, end to end {learned:F3}: a gain of {learned - naive:F3}");
return learned > naive ? 0 : 1;

Example Draw(Random random)
{
    Tensor truth = Phantoms.RandomEllipses(scan.Geometry.Image, random).unsqueeze(0);
    return new Example(problem, Noise.Gaussian(problem.Forward.Apply(truth), 0.15, random), truth);
}

// The head works pixel by pixel, and corrects a soft threshold, so that training starts from a sensible mask.
Tensor Logits(Tensor images) => 10 * (images - Threshold) + head.call(images.unsqueeze(-1)).squeeze(-1);

static Tensor Mask(Tensor images) => (images > Threshold).to(ScalarType.Float32);

static Tensor Dice(Tensor found, Tensor wanted) => (2 * (found * wanted).sum() + 1) / (found.sum() + wanted.sum() + 1);
